"""MODGWO as published, its two ablations and its three rivals, on one decoder."""

PUBLISHED_ITERATIONS = 800

"""MODGWO as published, its two ablations and its three rivals, on one decoder."""

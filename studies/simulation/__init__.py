"""Simulating a shop by rules: the settings, the runs, and what they add up to."""

"""A module for each command: its flags, and what it calls. Heavy imports wait until it runs."""

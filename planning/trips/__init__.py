"""Trips for a schedule that comes without any, and what may then be said of it."""

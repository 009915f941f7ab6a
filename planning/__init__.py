"""Solving and replanning: search, then check and replay."""

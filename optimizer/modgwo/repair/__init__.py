"""Repairing an old plan with few changes: the last stage of a replan, and its methods."""

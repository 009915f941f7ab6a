"""Scheduler and digital twin for flexible job shops with machines, workers and AGVs."""

"""Time arithmetic, errors and safe file writing, which every other package uses."""

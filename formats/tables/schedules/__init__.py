"""A schedule as dispatch lists, and back."""

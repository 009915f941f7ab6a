"""The search algorithms, the exact solver and the lower bounds."""

"""The ways to decide what comes next on the floor."""

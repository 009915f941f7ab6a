"""The floor as a graph: travel matrices, track networks and the built-in layouts."""

"""Work that needs both the optimizer and the twin."""

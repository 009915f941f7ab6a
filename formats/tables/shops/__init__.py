"""A shop as sheets, and back."""

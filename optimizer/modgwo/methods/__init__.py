"""The methods by which a wolf improves a solution. `method.py` says what one must do."""

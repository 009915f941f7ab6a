"""The stages of a search. `sequence.py` puts them in order and gives each its time."""

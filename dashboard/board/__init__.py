"""The planning board: what the browser draws, and what it may ask of the server."""

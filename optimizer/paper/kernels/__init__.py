"""The compiled parts: decoding, variation and local search."""

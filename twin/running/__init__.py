"""Letting a shop run by rules, on its order book or a stream of orders, and measuring that."""

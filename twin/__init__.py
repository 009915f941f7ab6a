"""The SimPy model of the shop, its event log and the figures drawn from it."""

"""What really happened on the floor, and the shop that it leaves to be planned."""

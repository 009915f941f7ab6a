"""The exact algorithm: CP-SAT proves the front of a small shop."""

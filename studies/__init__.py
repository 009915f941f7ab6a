"""Fleet size, what-if, risk, the paper's experiment, and the runner that they share."""

"""The policy that runs a shop by dispatching rules, with no plan."""

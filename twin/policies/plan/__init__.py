"""The policy that follows a schedule."""

"""What the command line, the API and the dashboard all do, with nothing of how they show it."""

"""Results as JSON. The keys are public: the commands print them with --json."""

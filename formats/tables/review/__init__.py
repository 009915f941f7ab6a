"""Reading a planner's tables on trial, for a form in which the reading is checked and corrected."""

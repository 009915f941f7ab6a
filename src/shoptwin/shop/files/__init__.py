"""Reading and writing shops, schedules and plans."""

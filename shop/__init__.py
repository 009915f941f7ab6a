"""The problem and its schedules: model, rule checker, objectives, files and examples."""

"""The charts that the dashboard and the report share."""

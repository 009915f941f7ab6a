"""Tables, sentences and figures for the command line and the dashboard, and the HTML report."""

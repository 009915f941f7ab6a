"""Files in and out: JSON, workbooks, benchmark files, actuals and dispatch lists."""

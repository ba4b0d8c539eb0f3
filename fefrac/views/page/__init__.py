"""The report: one HTML page for any kind of result."""

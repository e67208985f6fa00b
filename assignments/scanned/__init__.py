"""Sheets that are filled in by hand and then scanned: what is printed where, and the record of each printing."""

"""The Scenarios sheet, and the Where filters that pick rows."""

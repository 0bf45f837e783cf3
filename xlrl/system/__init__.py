"""This machine: xlrl's own folders, and worker processes."""

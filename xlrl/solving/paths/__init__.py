"""The fast paths, for descriptions in which each need simply takes a path through sites."""

"""Finding plans: the PuLP formulation, the fast paths, and the check on all that they find."""

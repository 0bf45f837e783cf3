"""Finding plans: the formulation, the fast paths, and the check on all that they find."""

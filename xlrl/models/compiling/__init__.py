"""From a model's routes to the description that the solvers share."""

"""Lagrangian relaxation and branch and bound, for routes that pass one facility."""

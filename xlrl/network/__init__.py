"""Checked tables as arrays in the base currency: nodes, costs, lanes and siting rules."""

"""From cells to checked tables, and to the tables of each scenario."""

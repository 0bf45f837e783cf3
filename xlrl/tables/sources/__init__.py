"""The Sources sheet: tables that are read where the planner keeps them."""

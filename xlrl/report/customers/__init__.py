"""How each customer is served, and what that costs."""

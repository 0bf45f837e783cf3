"""Any description as one mixed-integer program: the way that always applies."""

"""What one cell means: names, numbers, units and typed values."""

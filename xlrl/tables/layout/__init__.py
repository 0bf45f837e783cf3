"""Finding the lists and matrices on a sheet, and typing their cells."""

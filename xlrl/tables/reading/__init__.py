"""Finding the tables in a workbook's cells."""

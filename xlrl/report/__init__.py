"""A solution as tables, words and charts, independent of where they are written."""

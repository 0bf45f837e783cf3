"""Workbook files: reading any of them, and adding sheets without disturbing the rest."""

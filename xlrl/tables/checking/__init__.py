"""What tables must obey, and what looks like a mistake."""

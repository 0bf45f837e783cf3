"""What a Python program calls, and gets back."""

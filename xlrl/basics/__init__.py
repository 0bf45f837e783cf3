"""The small types that every other folder uses."""

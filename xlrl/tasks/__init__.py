"""What a planner can ask for, the same from the command line, the add-in and Python."""

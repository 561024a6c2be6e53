"""What is to change, and why."""

"""What every procedure runs on: locks, steps, deadlines and their jobs, rounds and mail."""

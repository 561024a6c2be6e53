"""A case moving through its procedure: notices, positions, decisions, appeals, deadlines."""

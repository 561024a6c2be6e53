"""Engineering access: the statement, strategy notices, studies and weekly variations."""

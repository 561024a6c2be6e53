"""The twice-yearly cycle: milestones, Draft Rules, representations and Final Rules."""

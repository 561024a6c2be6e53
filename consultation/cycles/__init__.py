"""The twice-yearly revision: milestones, Draft Rules, representations and Final Rules."""

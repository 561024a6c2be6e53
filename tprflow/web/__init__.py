"""What every page shares: forms, refusals, template tags and the look."""

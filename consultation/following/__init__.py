"""Calendar feeds, following a route or location, and the daily digest."""

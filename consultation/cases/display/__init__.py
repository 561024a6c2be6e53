"""What a case's page shows to one person: its timeline, the positions and the steps on offer."""

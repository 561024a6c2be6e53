"""How a change is agreed and published."""

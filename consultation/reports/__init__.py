"""How the process is going, for managers."""

"""How a large file is loaded, for Bplan and CIF alike."""

"""Settings, the command line, and what every other package stands on."""

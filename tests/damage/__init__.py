"""Every parser is fed damaged input. It refuses in words or reads correctly, and soon."""

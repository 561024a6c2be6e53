"""Route forums: agendas, attendance, minutes and actions."""

"""Whether the service is keeping up, for admins and for monitors."""

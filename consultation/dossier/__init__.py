"""Why a rule is what it is: its record, and the dossier for a dispute."""

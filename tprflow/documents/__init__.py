"""Letters frozen as HTML with the change that issues them, and their PDFs."""

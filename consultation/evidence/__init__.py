"""Evidence and assurance after submission, and telling consultees of them."""

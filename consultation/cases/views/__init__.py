"""The pages of a case, by subject. A view finds the case, shows a form and calls one service."""

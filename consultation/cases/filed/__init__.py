"""The engine for a case with no proposal, whose subject and steps are what their forms held."""

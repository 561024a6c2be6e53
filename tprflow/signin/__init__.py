"""Proving who someone is: passwords, second factors, single sign-on, and limits on guessing."""

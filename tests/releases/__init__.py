"""What each release offered to other programs. Never change a file here: add one for a release."""

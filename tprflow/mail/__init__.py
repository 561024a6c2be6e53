"""The outbox: every e-mail is a row first, written with the change that it announces."""

"""How the packages above the outbox take part in sending a message."""

from django.dispatch import Signal

# Sent with `message` just before each attempt, outside any transaction. A receiver may edit the
# subject and the body, which are saved if the message leaves, or may raise `Outdated`.
leaving = Signal()

# Sent with `messages`, in the transaction that marks them as sent. A digest comes with its items.
left = Signal()

# Sent with `original` and `copy` when a message is queued for a second time.
copied = Signal()

# Sent with `message` and `actor` when a message is found to have gone to a wrong address.
misdirected = Signal()


class Outdated(Exception):
    """A waiting message must not be sent. The text tells an admin why."""

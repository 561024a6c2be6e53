"""Why something was not done, in words for the person who asked."""


class Refused(Exception):
    """The request was understood and cannot be carried out. `field` names the input at fault."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class NotAllowed(Refused):
    """This person may not do this."""


class Stale(Refused):
    """What the person was looking at has changed since they opened it."""


class Unavailable(OSError):
    """File storage has failed. It is no refusal: a job tries again, and so may the person."""


def require(text: str, message: str, *, field: str | None = None) -> str:
    """The text without its outer spaces; refused if that leaves nothing."""
    if not text.strip():
        raise Refused(message, field=field)
    return text.strip()

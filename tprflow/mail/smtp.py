"""Handing one message to the mail server, and saying in plain words why that failed."""

import logging
import smtplib
import ssl
from email.header import Header
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage

from tprflow.errors import Refused
from tprflow.jobs.queue import PermanentFailure
from tprflow.mail.models import Message

logger = logging.getLogger(__name__)

# Mail programs decode whatever follows this in a header (RFC 2047).
_ENCODED_WORD = "=?"
_BAD_ADDRESS = "Mail cannot be sent to an address of this form. Correct the address."


def site_domain() -> str:
    return (urlsplit(settings.SITE_URL).hostname or "localhost").encode("idna").decode()


def compose(message: Message, headers: dict[str, str]) -> EmailMessage:
    """The message as it leaves, with any further headers."""
    subject = message.subject
    if _ENCODED_WORD in subject:  # encoding it once more makes the reader see what was typed
        subject = " ".join(Header(subject, "utf-8", header_name="Subject").encode().split())
    # A crash just after sending sends it again; the fixed id lets mail systems drop the copy.
    message_id = f"<{message.uid}@{message.id_domain or site_domain()}>"
    headers = {"Message-ID": message_id, **headers}
    return EmailMessage(subject, message.body, to=[message.address], headers=headers)


def transmit(message: Message) -> None:
    """Raises `PermanentFailure` if the address is refused, and `Refused` for a passing fault."""
    if not settings.MAIL_LEAVES:
        raise Refused("No mail server is set (EMAIL_URL).")
    if _ENCODED_WORD in message.address:  # it would be decoded into someone else's address
        raise PermanentFailure(_BAD_ADDRESS)
    try:
        compose(message, {"Auto-Submitted": "auto-generated"}).send()
    except smtplib.SMTPRecipientsRefused as error:
        [(code, reply)] = error.recipients.values()
        if code < 500:
            raise Refused(f"The mail server asked to try later. {_quoted(code, reply)}") from error
        said = f"The mail server refused this address. {_quoted(code, reply)}"
        raise PermanentFailure(said) from error
    except OSError as error:
        logger.warning("Message %s did not leave: %r", message.pk, error)
        raise Refused(_in_plain_words(error)) from error
    except ValueError as error:
        logger.warning("Message %s could not be written: %r", message.pk, error)
        raise Refused(
            "Its address or the sender's (TPRFLOW_MAIL_FROM) is not one that mail can carry."
        ) from error


def _in_plain_words(error: OSError) -> str:
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return "The mail server did not answer in time."
    match error:
        case smtplib.SMTPAuthenticationError():
            return "The mail server refused the user name or the password in EMAIL_URL."
        case smtplib.SMTPResponseException(smtp_code=code, smtp_error=reply):
            if code < 500:
                what = "asked to try later"
            elif isinstance(error, smtplib.SMTPSenderRefused):
                what = "refused the sender's address (TPRFLOW_MAIL_FROM)"
            else:
                what = "refused the message"
            return f"The mail server {what}. {_quoted(code, reply)}"
        case smtplib.SMTPServerDisconnected() | ConnectionResetError() | BrokenPipeError():
            return "The mail server closed the connection."
        case ssl.SSLError():
            return "A secure connection to the mail server could not be made."
        case smtplib.SMTPException():
            return "The mail server does not offer the sign-in or encryption that EMAIL_URL needs."
    return "The mail server could not be reached."


def _quoted(code: int, reply: bytes | str) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return f"It said: “{code} {' '.join(text.split())[:200]}”."

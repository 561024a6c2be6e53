import pytest

from tests.servers.mail_server import MailServer


@pytest.fixture
def smtp(settings):
    """A real mail server on loopback, which all mail goes to."""
    with MailServer() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server
        server.hanging.clear()

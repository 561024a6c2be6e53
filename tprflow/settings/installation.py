"""Where this installation keeps its data, and the address that it answers on."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from tprflow.secret import stored_key


class _Environment(environ.Env):
    def get_value(self, var: str, *arguments: Any, **options: Any) -> Any:
        try:
            return super().get_value(var, *arguments, **options)
        except ValueError as error:  # its words do not say which setting
            raise ImproperlyConfigured(f"{var} cannot be read ({error}).") from None


env = _Environment()

PACKAGE_DIR = Path(__file__).resolve().parents[1]
IN_CHECKOUT = (PACKAGE_DIR.parent / "manage.py").exists()
_default_data = PACKAGE_DIR.parent / "var" if IN_CHECKOUT else "~/.local/share/tprflow"
DATA_DIR = Path(env.str("TPRFLOW_DATA_DIR", "") or _default_data).expanduser().resolve()

DEMO = False
DEBUG = False
CLOCK_FILE: Path | None = None  # where the demo keeps how far its clock has been moved
# Lazy, so that commands which need no database write nothing to disk.
SECRET_KEY = env.str("TPRFLOW_SECRET_KEY", "") or lazy(stored_key, str)(DATA_DIR)

# The address that people use. Links in e-mail begin with it.
SITE_URL_GIVEN = env.str("TPRFLOW_SITE_URL", "").rstrip("/")
SITE_URL = SITE_URL_GIVEN or "http://127.0.0.1:8000"
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(SITE_URL).hostname]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
# The header in which a proxy says when each request reached it. The proxy must overwrite it.
ARRIVAL_HEADER = env.str("TPRFLOW_ARRIVAL_HEADER", "")

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$"]  # asked for from behind the TLS proxy
SECURE_HSTS_SECONDS = env.int("TPRFLOW_HSTS_DAYS", 365) * 86_400  # sent only over HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

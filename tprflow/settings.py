"""Settings, most of them from the environment. docs/running.md lists them."""

import os
import secrets
import sys
import tempfile
from contextlib import suppress
from datetime import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from tprflow import identity_providers
from tprflow.files import limits


class _Environment(environ.Env):
    def get_value(self, var: str, *arguments: Any, **options: Any) -> Any:
        try:
            return super().get_value(var, *arguments, **options)
        except ValueError as error:  # its words do not say which setting
            raise ImproperlyConfigured(f"{var} cannot be read ({error}).") from None


@cache
def stored_key(data_dir: Path) -> str:
    """The installation's secret key, which is made on first use."""
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Linking a finished file means that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


env = _Environment()

# Where this installation keeps its data, and the address that it answers on

PACKAGE_DIR = Path(__file__).resolve().parent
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

# What the web application is made of

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "simple_history",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "tprflow",  # for its management commands
    "tprflow.accounts",
    "tprflow.audit",
    "tprflow.files",
    "tprflow.jobs",
    "tprflow.mail",
    "tprflow.documents",
    "tprflow.web",
    "tprflow.signin",
    "rulebook",
    "rulebook.network",
    "rulebook.review",
    "rulebook.schedules",
    "proposals",
    "consultation.cases",
    "consultation.forums",
    "consultation.books",
    "consultation.publishing",
    "consultation.cycles",
    "consultation.tovr",
    "consultation.access",
    "consultation.dossier",
    "consultation.reports",
    "consultation.search",
    "consultation.following",
    "consultation.api",
    "consultation.home",
]
MIDDLEWARE = [
    "tprflow.arrival.middleware",
    "tprflow.logs.request_middleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",  # first, so that it covers static files too
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "tprflow.web.middleware.SizeMiddleware",
    "tprflow.web.middleware.MethodMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "tprflow.web.refusals.RefusalMiddleware",
    "tprflow.signin.requirement.SecondFactorMiddleware",
    "tprflow.web.forms.RepeatMiddleware",
    "tprflow.web.forms.EditMiddleware",
]
ROOT_URLCONF = "tprflow.urls"
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [(PACKAGE_DIR.parent if IN_CHECKOUT else PACKAGE_DIR) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "tprflow.web.tags",
                "rulebook.tags",
                "consultation.cases.templatetags.cases",
            ],
        },
    }
]
FORM_RENDERER = "tprflow.web.renderers.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_FAILURE_VIEW = "tprflow.web.refusals.expired"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_TZ = True
USE_I18N = False  # there is one language, and looking it up costs time in every link and number

# The database, file storage, the broker and the mail server


def sqlite_in(directory: Path) -> dict[str, Any]:
    return {"ENGINE": "tprflow.sqlite", "NAME": directory / "tprflow.sqlite3"}


def tuned(database: dict[str, Any]) -> dict[str, Any]:
    if "sqlite" not in database["ENGINE"]:
        # The defaults take minutes or hours to notice that the server has gone.
        patience = {"connect_timeout": 5, "keepalives_idle": 20, "keepalives_interval": 5}
        # Compiling a query takes far longer than any page's takes to run, and the default cost of
        # reading by an index is that of a spinning disk.
        planning = {"options": "-c jit=off -c random_page_cost=1.1"}
        options = patience | planning | database.get("OPTIONS", {})
        return {**database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}
    # Without IMMEDIATE, two transactions that read and then write fail instead of queueing.
    options = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
    return {**database, "OPTIONS": options}


DATABASES = {"default": tuned(env.db() if env.str("DATABASE_URL", "") else sqlite_in(DATA_DIR))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA_DIR / "files"
ON_DISK: dict[str, Any] = {"BACKEND": "tprflow.files.disk.DurableStorage"}
STORAGES = {
    "default": ON_DISK,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if _bucket := env.str("TPRFLOW_S3_BUCKET", ""):  # keys and region come from the AWS_ variables
    STORAGES["default"] = {
        "BACKEND": "tprflow.files.bucket.BucketStorage",
        "OPTIONS": {
            "bucket_name": _bucket,
            "location": env.str("TPRFLOW_S3_PREFIX", "").strip("/"),
            "endpoint_url": env.str("TPRFLOW_S3_ENDPOINT", "") or None,
        },
    }

CELERY_BROKER_URL = env.str("REDIS_URL", "") or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.1} if "memory" in CELERY_BROKER_URL else {}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_QUEUES = {name: {"routing_key": name} for name in ("celery", "mail", "slow")}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False  # whoever can write to Redis can only hurry a due job
CELERY_DB_REUSE_MAX = 1000  # or each job would connect afresh; tprflow/celery.py checks it instead
CELERY_IMPORTS = ["tprflow.jobs.tasks"]
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file: the database is the schedule
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "tprflow.jobs.tasks.sweep", "schedule": 2.0, "options": {"expires": 30}}
}

MAIL_LEAVES = bool(env.str("EMAIL_URL", ""))
if MAIL_LEAVES:
    vars().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("TPRFLOW_MAIL_FROM", "tprflow@localhost")

# Signing in (docs/sign-in.md)

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["tprflow.signin.sessions.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"

INVITATION_DAYS = max(1, env.int("TPRFLOW_INVITATION_DAYS", 7))
PASSWORD_RESET_TIMEOUT = INVITATION_DAYS * 24 * 3600  # signin/passwords.py shortens a reset's
PROXY_COUNT = env.int("TPRFLOW_PROXY_COUNT", 0)
IDENTITY_PROVIDERS = identity_providers.read(env)

ACCOUNT_ADAPTER = "tprflow.signin.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*"]  # nobody signs up, but allauth checks this against the above
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
MFA_RECOVERY_CODE_DIGITS = 10  # for stored codes that allauth derives from a seed
MFA_TOTP_ISSUER = "tprflow"
SOCIALACCOUNT_ADAPTER = "tprflow.signin.openid.ProviderAdapter"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 10

# Limits on uploads. Those on what a file may hold are in tprflow/files/limits.py

MAX_UPLOAD_MB = env.int("TPRFLOW_MAX_UPLOAD_MB", 100)
MAX_UPLOADS_MB = 5 * MAX_UPLOAD_MB  # all the files of one form
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.JSON_MB * 2**20  # and all that is typed in it
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # a decision on 2,000 changes
MAX_REQUEST_BYTES = MAX_UPLOADS_MB * 2**20 + DATA_UPLOAD_MAX_MEMORY_SIZE
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "tprflow.web.middleware.UploadHandler",
]

# Logging to standard error: a JSON object to a line, or plain lines on a terminal

_FORMATS = {
    "text": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"},
    "json": {
        "()": "pythonjsonlogger.json.JsonFormatter",
        "fmt": ["levelname", "name", "message", "process"],
        "rename_fields": {"levelname": "level", "name": "logger"},
        "timestamp": "time",
    },
}
_format = env.str("TPRFLOW_LOG_FORMAT", "") or ("text" if sys.stderr.isatty() else "json")
if _format not in _FORMATS:
    raise ImproperlyConfigured(f"TPRFLOW_LOG_FORMAT is {_format}. It must be json or text.")


def logging_at(level: str) -> dict[str, Any]:
    """The level is tprflow's own. Libraries are heard only from warnings up."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"chosen": _FORMATS[_format]},
        "filters": {"request": {"()": "tprflow.logs.InRequest"}},
        "handlers": {
            "stderr": {
                "class": "logging.StreamHandler",
                "formatter": "chosen",
                "filters": ["request"],
            }
        },
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "tprflow": {"level": level},
            "django": {"handlers": [], "level": "WARNING"},
            "django.request": {"level": "ERROR"},
            "waitress.queue": {"level": "ERROR"},
        },
    }


LOGGING = logging_at(env.str("TPRFLOW_LOG_LEVEL", "INFO").upper())

# Assumptions to confirm against the Network Code (docs/procedure.md)

DAY_ENDS = time.fromisoformat(env.str("TPRFLOW_DAY_ENDS", "17:00"))
GRACE_SECONDS = max(env.int("TPRFLOW_GRACE_SECONDS", 120), 0)
SLOW_UPLOAD_MINUTES = env.int("TPRFLOW_SLOW_UPLOAD_MINUTES", 30)
HOLIDAYS = env.str("TPRFLOW_HOLIDAYS", "ENG")
COUNT_DAY_OF_RECEIPT = env.bool("TPRFLOW_COUNT_DAY_OF_RECEIPT", False)
ALLOW_EXTENSION = env.bool("TPRFLOW_ALLOW_EXTENSION", True)
ALLOW_WITHDRAWAL = env.bool("TPRFLOW_ALLOW_WITHDRAWAL", True)
ALLOW_EARLY_DECISION = env.bool("TPRFLOW_ALLOW_EARLY_DECISION", True)
REVISION_DAYS = env.int("TPRFLOW_REVISION_DAYS", 10)
INVESTIGATION_KEEPS_APPEAL = env.bool("TPRFLOW_INVESTIGATION_KEEPS_APPEAL", True)
FINAL_APPEAL_DAYS = env.int("TPRFLOW_FINAL_APPEAL_DAYS", 15)
AMENDED_RESPONSE_DAYS = env.int("TPRFLOW_AMENDED_RESPONSE_DAYS", 10)
AMENDED_DECISION_DAYS = env.int("TPRFLOW_AMENDED_DECISION_DAYS", 5)
AMENDED_APPEAL_DAYS = env.int("TPRFLOW_AMENDED_APPEAL_DAYS", 5)
TOVR_RESPONSE_DAYS = env.int("TPRFLOW_TOVR_RESPONSE_DAYS", 5)
TOVR_UNANSWERED_IS_ACCEPTED = env.bool("TPRFLOW_TOVR_UNANSWERED_IS_ACCEPTED", True)
TOVR_APPEAL_DAYS = env.int("TPRFLOW_TOVR_APPEAL_DAYS", 5)
TOVR_SILENCE_AGREES = env.bool("TPRFLOW_TOVR_SILENCE_AGREES", False)
TOVR_INFORM_NEXT_DAY = env.bool("TPRFLOW_TOVR_INFORM_NEXT_DAY", False)
ACCESS_APPEAL_DAYS = env.int("TPRFLOW_ACCESS_APPEAL_DAYS", 5)
REMINDER_DAYS = env.list("TPRFLOW_REMINDER_DAYS", int, [3, 1])

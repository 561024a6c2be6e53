"""Settings, from the environment. docs/running.md lists them."""

from datetime import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.utils.functional import lazy

from tprflow.secret import stored_key

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
IN_CHECKOUT = (PACKAGE_DIR.parent / "manage.py").exists()
_default_data = PACKAGE_DIR.parent / "var" if IN_CHECKOUT else "~/.local/share/tprflow"
DATA_DIR = Path(env.str("TPRFLOW_DATA_DIR", "") or _default_data).expanduser().resolve()

DEMO = False
DEBUG = False
CLOCK_FILE = DATA_DIR / "clock"
# Lazy, so that commands which need no database write nothing to disk.
SECRET_KEY = env.str("TPRFLOW_SECRET_KEY", "") or lazy(stored_key, str)(DATA_DIR)

# The address that people use. Links in e-mail begin with it.
SITE_URL_GIVEN = env.str("TPRFLOW_SITE_URL", "").rstrip("/")
SITE_URL = SITE_URL_GIVEN or "http://127.0.0.1:8000"
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(SITE_URL).hostname]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")

# Assumptions to confirm against the Network Code: docs/procedure.md.
DAY_ENDS = time.fromisoformat(env.str("TPRFLOW_DAY_ENDS", "17:00"))
HOLIDAYS = env.str("TPRFLOW_HOLIDAYS", "ENG")
COUNT_DAY_OF_RECEIPT = env.bool("TPRFLOW_COUNT_DAY_OF_RECEIPT", False)
ALLOW_EXTENSION = env.bool("TPRFLOW_ALLOW_EXTENSION", True)
ALLOW_WITHDRAWAL = env.bool("TPRFLOW_ALLOW_WITHDRAWAL", True)
ALLOW_EARLY_DECISION = env.bool("TPRFLOW_ALLOW_EARLY_DECISION", True)
REVISION_DAYS = env.int("TPRFLOW_REVISION_DAYS", 10)
INVESTIGATION_KEEPS_APPEAL = env.bool("TPRFLOW_INVESTIGATION_KEEPS_APPEAL", True)
AMENDED_APPEAL_DAYS = env.int("TPRFLOW_AMENDED_APPEAL_DAYS", 5)
TOVR_RESPONSE_DAYS = env.int("TPRFLOW_TOVR_RESPONSE_DAYS", 5)
TOVR_SILENCE_AGREES = env.bool("TPRFLOW_TOVR_SILENCE_AGREES", False)
TOVR_INFORM_NEXT_DAY = env.bool("TPRFLOW_TOVR_INFORM_NEXT_DAY", False)
ACCESS_APPEAL_DAYS = env.int("TPRFLOW_ACCESS_APPEAL_DAYS", 5)
REMINDER_DAYS = env.list("TPRFLOW_REMINDER_DAYS", int, [3, 1])

MAX_UPLOAD_MB = env.int("TPRFLOW_MAX_UPLOAD_MB", 100)
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # a decision on 2,000 changes


def sqlite_in(directory: Path) -> dict[str, Any]:
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": directory / "tprflow.sqlite3"}


def tuned(database: dict[str, Any]) -> dict[str, Any]:
    if "sqlite" not in database["ENGINE"]:
        return {**database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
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

CELERY_BROKER_URL = env.str("REDIS_URL", "") or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.1} if "memory" in CELERY_BROKER_URL else {}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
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

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "simple_history",
    "tprflow.accounts",
    "tprflow.audit",
    "tprflow.files",
    "tprflow.jobs",
    "tprflow.mail",
    "tprflow.documents",
    "tprflow.web",
    "tprflow.console",
    "tprflow.server",
    "rulebook",
    "rulebook.network",
    "rulebook.review",
    "rulebook.schedules",
    "proposals",
    "consultation.cases",
    "consultation.evidence",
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
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "tprflow.web.refusals.RefusalMiddleware",
    "tprflow.web.submitting.RepeatMiddleware",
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
            "builtins": ["tprflow.web.tags", "rulebook.tags", "consultation.cases.tags"],
        },
    }
]
FORM_RENDERER = "tprflow.web.rendering.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "tprflow.web.refusals.expired"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}

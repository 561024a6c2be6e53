"""The database, file storage, the broker and the mail server."""

from pathlib import Path
from typing import Any

from tprflow.settings.installation import DATA_DIR, env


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

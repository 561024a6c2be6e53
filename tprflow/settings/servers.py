"""The database, file storage, the broker and the mail server."""

from pathlib import Path
from typing import Any

from tprflow.settings.installation import DATA_DIR, env


def sqlite_in(directory: Path) -> dict[str, Any]:
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": directory / "tprflow.sqlite3"}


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

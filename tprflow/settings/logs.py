"""What is written to standard error: a JSON object to a line, or plain lines on a terminal."""

import sys
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from tprflow.settings.installation import env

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

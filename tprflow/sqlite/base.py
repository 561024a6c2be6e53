"""Django's SQLite backend, which also makes the data directory for a new installation."""

from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        directory = Path(self.settings_dict["NAME"]).parent
        try:
            directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise OperationalError(f"{directory} cannot be made: {error.strerror}.") from error
        return super().get_new_connection(conn_params)

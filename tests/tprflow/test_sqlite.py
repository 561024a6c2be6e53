import pytest
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from tprflow.settings import sqlite_in


def connect(directory):
    connection = ConnectionHandler({"default": sqlite_in(directory)})["default"]
    connection.get_new_connection(connection.get_connection_params()).close()


def test_the_first_connection_makes_a_private_data_directory(tmp_path):
    directory = tmp_path / "new" / "data"
    connect(directory)
    assert (directory / "tprflow.sqlite3").exists()
    assert directory.stat().st_mode & 0o777 == 0o700


def test_a_data_directory_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OperationalError, match="file/data cannot be made"):
        connect(tmp_path / "file" / "data")

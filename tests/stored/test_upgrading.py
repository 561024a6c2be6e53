import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests import stored
from tests.servers import running


def rows_of(database, like=None):
    """Each table's columns and rows; with `like`, just the columns that it has."""
    with closing(sqlite3.connect(database)) as connection:
        if like is None:
            tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            ours = [name for (name,) in tables if not name.startswith(("sqlite_", "search_index"))]
            described = {
                one: connection.execute(f"SELECT * FROM {one}").description for one in ours
            }
            like = {one: ([column[0] for column in described[one]], None) for one in ours}
        select = "SELECT `{}` FROM {}".format
        return {
            table: (columns, set(connection.execute(select("`, `".join(columns), table))))
            for table, (columns, _) in like.items()
        }


@pytest.mark.parametrize("installation", stored.ALL, ids=lambda path: path.name)
def test_what_a_release_stored_migrates_opens_whole_and_carries_on(installation, tmp_path):
    stored.unpacked(installation, tmp_path)
    env = running.environment(tmp_path, DJANGO_SETTINGS_MODULE="tprflow.settings")
    before = rows_of(tmp_path / "tprflow.sqlite3")
    assert running.manage(env, "migrate").returncode == 0
    after = rows_of(tmp_path / "tprflow.sqlite3", like=before)
    for table, (_, rows) in before.items():
        assert {tuple(stored.upgraded(table, row)) for row in rows} <= after[table][1], table
    assert "are intact" in running.manage(env, "verify_audit").stdout
    command = [sys.executable, "-m", "tests.stored.reading"]
    read = subprocess.run(command, env=env, capture_output=True, text=True)
    assert read.returncode == 0, read.stderr
    done = json.loads(read.stdout)
    assert done["pages"] > 30
    assert {"cases.expire", "cases.remind", "mail.deliver"} <= set(done["handlers"])
    assert "are intact" in running.manage(env, "verify_audit").stdout

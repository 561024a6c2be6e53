import re
import sqlite3
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, build_opener, urlopen

import pytest
from django.db import connection

from tests.servers import running


def test_a_first_run_makes_a_key_and_leads_to_the_first_admin(tmp_path):
    env = running.environment(tmp_path / "data")
    with running.tprflow(env, "serve") as (address, printed):
        assert "create_admin" in printed.read_text()
        assert (tmp_path / "data/secret-key").stat().st_mode & 0o077 == 0
        assert urlopen(f"{address}/healthz").read() == b"ok\n"
        with pytest.raises(HTTPError, match="404"):
            urlopen(f"{address}/demo/accounts/")

        made = running.manage(env | {"TPRFLOW_SITE_URL": address}, "create_admin", "a@example.org")
        link = re.search(r"http\S+", made.stdout)[0]
        assert b"Save and sign in" in build_opener(HTTPCookieProcessor()).open(link).read()

        second = running.manage(env, "serve", "--port", address.rpartition(":")[2])
        assert "Choose another with --port" in second.stderr


def test_the_demos_quickly_made_database_has_what_the_migrations_make(db, tmp_path):
    env = running.environment(tmp_path)
    create = "from tprflow import commands; commands.create_database_quickly()"
    running.manage(env, "shell", "-c", create, "--demo")
    if connection.vendor == "sqlite":
        named = "SELECT type, name FROM sqlite_master WHERE type != 'index' ORDER BY 1, 2"
        with closing(sqlite3.connect(tmp_path / "demo/tprflow.sqlite3")) as quick:
            assert quick.execute(named).fetchall() == connection.cursor().execute(named).fetchall()
    assert running.manage(env, "migrate", "--check", "--demo").returncode == 0

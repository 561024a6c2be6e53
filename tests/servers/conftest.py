from contextlib import contextmanager
from itertools import count

import environ
import psycopg
import pytest
from django.db import connections
from django.db.utils import ConnectionHandler

from tests.servers import running
from tests.servers.mail_server import MailServer
from tests.servers.site import Site
from tests.world import START, World
from tprflow import clock

_numbers = count()


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    """A PostgreSQL server, with a database named `migrated` to copy."""
    with running.PostgreSQL() as server:
        url = _create(server, "migrated", "template1")
        env = running.environment(tmp_path_factory.mktemp("migrating"), DATABASE_URL=url)
        done = running.manage(env, "migrate")
        assert done.returncode == 0, done.stderr
        yield server


@pytest.fixture
def new_database(database):
    """Makes a database, and gives its URL."""
    return lambda template="template1": _create(database, f"site{next(_numbers)}", template)


@pytest.fixture
def site(database, new_database, django_db_blocker, settings, tmp_path):
    """An installation with the usual cast as `site.world`, and none of its processes started."""
    url = new_database("migrated")
    settings.CLOCK_FILE, settings.MEDIA_ROOT = tmp_path / "clock", tmp_path / "files"
    with running.Redis() as redis, MailServer() as smtp, django_db_blocker.unblock(), _using(url):
        made = Site(tmp_path, database, url, redis, smtp)
        clock.move_to(START)
        made.world = World(clock)
        try:
            yield made
        finally:
            made.kill()
            print(made.log.read_text()[-20_000:] if made.log.exists() else "")  # shown on failure


def _create(server, name, template):
    with psycopg.connect(server.url(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    return server.url(name)


@contextmanager
def _using(url):
    usual = connections["default"]
    connections["default"] = ConnectionHandler({"default": environ.Env.db_url_config(url)})[
        "default"
    ]
    try:
        yield
    finally:
        connections["default"].close()
        connections["default"] = usual

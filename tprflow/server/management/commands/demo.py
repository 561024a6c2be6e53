import shutil
from argparse import ArgumentParser
from socket import socket
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

from tprflow.commands import ProductCommand, database_exists, migrate
from tprflow.errors import Refused
from tprflow.server import embedded, schema


class Command(ProductCommand):
    help = "Serve illustrative cases, apart from any real data, and print the sign-ins."

    def add_arguments(self, parser: ArgumentParser) -> None:
        embedded.add_port_argument(parser)
        parser.add_argument("--reset", action="store_true", help="erase the demo and start again")

    def handle(self, *args: Any, port: int | None, reset: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise Refused("The demo needs its own settings. Start it with `tprflow demo`.")
        listener = _any_port() if port is None else embedded.listen(port)
        if reset:
            shutil.rmtree(settings.DATA_DIR, ignore_errors=True)
        if not database_exists():
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            schema.create()
        migrate()
        embedded.run(listener, import_string("consultation.demo.loader.load_once")())


def _any_port() -> socket:
    try:
        return embedded.listen(embedded.DEFAULT_PORT)
    except Refused:
        return embedded.listen(0)

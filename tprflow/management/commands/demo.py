import shutil
from argparse import ArgumentParser
from socket import socket
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

from tprflow import server
from tprflow.commands import ProductCommand, create_database_quickly, database_exists, migrate
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Serve illustrative cases, apart from any real data, and print the sign-ins."

    def add_arguments(self, parser: ArgumentParser) -> None:
        server.add_port_argument(parser)
        parser.add_argument("--reset", action="store_true", help="erase the demo and start again")

    def handle(self, *args: Any, port: int | None, reset: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise Refused("The demo needs its own settings. Start it with `tprflow demo`.")
        listener = _any_port() if port is None else server.listen(port)
        if reset:
            shutil.rmtree(settings.DATA_DIR, ignore_errors=True)
        if not database_exists():
            create_database_quickly()
        migrate()
        server.run(listener, import_string("consultation.demo.loader.load_once")())


def _any_port() -> socket:
    try:
        return server.listen(server.DEFAULT_PORT)
    except Refused:
        return server.listen(0)

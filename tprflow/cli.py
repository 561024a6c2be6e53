"""The command line. `--demo` points any command at the demo's data."""

import io
import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError


def main() -> None:
    arguments = [argument for argument in sys.argv if argument != "--demo"]
    if arguments != sys.argv or arguments[1:2] == ["demo"]:
        os.environ["DJANGO_SETTINGS_MODULE"] = "tprflow.demo_settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # rules hold ½, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])  # Django would hide a fault in them
    except (ImproperlyConfigured, ValueError) as error:
        sys.exit(f"A setting is wrong: {error}")
    try:
        execute_from_command_line(arguments)
    except OperationalError as error:  # from one of Django's own commands, such as migrate
        sys.exit(f"The database failed: {str(error).splitlines()[0]}")

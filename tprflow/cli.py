"""The command line. `--demo` points any command at the demo's data."""

import gc
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    arguments = [argument for argument in sys.argv if argument != "--demo"]
    if arguments != sys.argv or arguments[1:2] == ["demo"]:
        os.environ["DJANGO_SETTINGS_MODULE"] = "tprflow.demo_settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")
    # Start-up makes many lasting objects, and the default searches them for garbage over and over.
    gc.set_threshold(50_000, 20, 20)
    execute_from_command_line(arguments)

"""The product's interface as lines of text: `python -m tests.releases.interface > version-N.txt`.

A line says that something is offered. A line that begins `needs` says that a caller must give
something. A later version may offer more, and may need more only in what it newly offers.
"""

import ast
import dataclasses
import inspect
import os
import pkgutil
import re
from importlib import import_module
from pathlib import Path

PACKAGES = ("tprflow", "rulebook", "proposals", "consultation")
LIBRARIES = ("consultation.calendar", "rulebook.notation", "proposals.methodology")
ENTRY_POINTS = (
    *("tprflow.cli:main", "tprflow.wsgi:application", "tprflow.celery:app"),
    *("tprflow.gunicorn:wsgi_app", "tprflow.settings:DATABASES", "tprflow.demo_settings:DEMO"),
)


def lines():
    parts = (commands, settings, entry_points, addresses, api, libraries)
    return sorted({line for part in parts for line in part()})


def commands():
    from django.core.management import BaseCommand, get_commands, load_command_class

    of_django = BaseCommand().create_parser("tprflow", "")._option_string_actions
    for name, app in get_commands().items():
        if app.partition(".")[0] in PACKAGES:
            yield f"command {name}"
            actions = load_command_class(app, name).create_parser("tprflow", name)._actions
            arguments = [one for one in actions if not one.option_strings]
            for action in (one for one in actions if not of_django.keys() & one.option_strings):
                for part in action.option_strings or [f"argument {arguments.index(action) + 1}"]:
                    yield f"command {name} | {part}"
                    yield from (f"command {name} | {part}={one}" for one in action.choices or ())
                    if action.required:
                        yield f"needs command {name} | {part}"


def settings():
    for path in Path(import_module("tprflow").__path__[0]).rglob("*.py"):
        read = re.findall(r'\benv(?:iron)?\.\w+\(\s*"([A-Z0-9_]+)"', path.read_text("utf-8"))
        yield from (f"setting {name}" for name in read)


def entry_points():
    from tprflow.celery import app
    from tprflow.jobs import queue

    for module, name in (one.split(":") for one in ENTRY_POINTS):
        if hasattr(import_module(module), name):
            yield f"entry point {module}:{name}"
    app.loader.import_default_modules()
    yield from (f"task {name}" for name in app.tasks if not name.startswith("celery."))
    yield from (f"job {name}" for name in queue._handlers)  # a waiting job holds its handler's name


def addresses():
    from django.urls import get_resolver

    from tests.permissions.table import routes

    for route in routes(get_resolver("consultation.demo.urls")):
        yield "address /" + re.sub(r"<(?:(\w+):)?\w+>", lambda one: f"<{one[1] or 'str'}>", route)


def api():
    from django.test import Client, override_settings

    with override_settings(ALLOWED_HOSTS=["testserver"]):
        document = Client().get("/api/v1/openapi.json").json()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            name = f"api {method.upper()} {path}"
            yield name
            yield f"{name} | called {operation['operationId']}"
            for one in operation.get("parameters", ()):
                yield from _shape(one["schema"], schemas, name, f"{one['in']}.{one['name']}")
                if one.get("required"):
                    yield f"needs {name} | {one['in']}.{one['name']}"
            for content in operation.get("requestBody", {}).get("content", {}).values():
                yield from _shape(content["schema"], schemas, name, "body")
            for status, answer in operation["responses"].items():
                for content in answer.get("content", {}).values() if status < "300" else ():
                    found = _shape(content.get("schema", {}), schemas, name, status)
                    yield from (line for line in found if not line.startswith("needs"))


def _shape(schema, schemas, operation, at):
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for one in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from _shape(one, schemas, operation, at)
    if "type" in schema:
        yield f"{operation} | {at}: {schema['type']}"
    yield from (f"{operation} | {at}={value}" for value in schema.get("enum", ()))
    for name, one in schema.get("properties", {}).items():
        yield from _shape(one, schemas, operation, f"{at}.{name}")
    yield from (f"needs {operation} | {at}: object | {name}" for name in schema.get("required", ()))
    if "items" in schema:
        yield from _shape(schema["items"], schemas, operation, f"{at}[]")


def libraries():
    for top in map(import_module, LIBRARIES):
        below = pkgutil.walk_packages(getattr(top, "__path__", []), f"{top.__name__}.")
        for module in (top, *(import_module(one.name) for one in below)):
            for name in _public_names(module):
                yield from _described(f"name {module.__name__}.{name}", getattr(module, name))


def _public_names(module):
    """Those that it defines or lists in `__all__`, rather than merely imports."""
    names = list(getattr(module, "__all__", ()))
    for node in ast.parse(Path(module.__file__).read_text("utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = (one for one in ast.walk(node) if isinstance(one, ast.Name))
            names += [one.id for one in stored if isinstance(one.ctx, ast.Store)]
    return [name for name in names if not name.startswith("_") and hasattr(module, name)]


def _described(name, thing):
    yield name
    if inspect.isfunction(thing) or (inspect.isclass(thing) and dataclasses.is_dataclass(thing)):
        for at, one in enumerate(inspect.signature(thing).parameters.values(), start=1):
            yield f"{name} | {one.name}"
            if one.kind is one.POSITIONAL_OR_KEYWORD:
                yield f"{name} | argument {at} is {one.name}"
            if one.default is one.empty:
                yield f"needs {name} | {one.name}"
    if inspect.isclass(thing):
        for attribute, value in vars(thing).items():
            if not attribute.startswith("_"):
                yield from _described(f"{name}.{attribute}", value)


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    print(*lines(), sep="\n")

"""Queries whose SQL is written once. The ORM takes longer to write a small one than to run it.

    @compiled
    def _comments(case: Case) -> QuerySet[Comment]:
        return Comment.objects.filter(case=case)

`_comments(case)` is then a list, read afresh at each call. The function itself runs only now and
then, and is given stand-ins, so all that varies must come from its arguments: never the clock or a
setting. A stand-in can go in a filter, and a model's stand-in has its attributes. Booleans and
empty values come as they are, so the function may branch on those, and has SQL for each branch.
"""

import copy
import re
from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from operator import itemgetter
from typing import Any, Generic, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, Model, QuerySet

_P = ParamSpec("_P")
_Row = TypeVar("_Row")

Getter = Callable[[Sequence[Any]], Any]  # finds one value, from a call's arguments
_VARIES = object()


class compiled(Generic[_P, _Row]):
    def __init__(self, function: Callable[_P, QuerySet[Any, _Row]]) -> None:
        self._function = function
        self._statements: list[_Statement] = []

    def __call__(self, *arguments: _P.args, **named: _P.kwargs) -> list[_Row]:
        assert not named, "pass its arguments by position"
        database = connections[DEFAULT_DB_ALIAS]
        statement = next((one for one in self._statements if one.suits(database, arguments)), None)
        if statement is None:
            self._statements.append(statement := _Statement(self._function, database, arguments))
        return statement.run(database, arguments)

    def first(self, *arguments: _P.args, **named: _P.kwargs) -> _Row | None:
        """It reads every row, so the query should be sliced if there can be many."""
        return next(iter(self(*arguments, **named)), None)


class _Statement:
    """The SQL for all calls whose arguments have the shapes that the function saw."""

    def __init__(self, function: Any, database: Any, arguments: Sequence[Any]) -> None:
        self._vendor = database.vendor
        self._seen: list[tuple[Getter, object]] = []
        given = (self.stand_in(itemgetter(at), one) for at, one in enumerate(arguments))
        self._rows = function(*given)
        self._compiler = self._rows.query.get_compiler(DEFAULT_DB_ALIAS)
        try:
            sql, self._params = self._compiler.as_sql()
        except EmptyResultSet:
            sql, self._params = "", ()
        self._sql = re.split("(?<!%)%s", sql)

    def stand_in(self, getter: Getter, value: Any) -> Any:
        shape = _shape(value)
        self._seen.append((getter, shape))
        return _Slot(self, getter, value) if shape is _VARIES else value

    def suits(self, database: Any, arguments: Sequence[Any]) -> bool:
        return database.vendor == self._vendor and all(
            _shape(getter(arguments)) == shape for getter, shape in self._seen
        )

    def run(self, database: Any, arguments: Sequence[Any]) -> list[Any]:
        sql, params = self._sql[0], []
        if not sql:
            return []
        for param, following in zip(self._params, self._sql[1:], strict=True):
            own = param.values(database, arguments) if isinstance(param, _Slot) else [param]
            params += own
            sql += ", ".join(["%s"] * len(own)) + following
        compiler, rows = copy.copy(self._compiler), self._rows.all()
        compiler.connection, compiler.as_sql = database, lambda: (sql, params)
        rows.query.get_compiler = lambda *_, **__: compiler
        return list(rows)


def _shape(value: Any) -> object:
    return value is True or (_VARIES if value else repr(value))


class _Slot(Expression):
    """Stands for a model, a number, a text, an instant, or a collection of those for `__in`."""

    def __init__(self, statement: _Statement, getter: Getter, example: Any) -> None:
        super().__init__(Field())
        self._statement, self._getter, self._example = statement, getter, example

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not isinstance(self._example, Model):
            raise AttributeError(name)
        getter, value = self._getter, getattr(self._example, name)
        return self._statement.stand_in(lambda given: getattr(getter(given), name), value)

    def __eq__(self, other: object) -> bool:
        if other and isinstance(other, str | int | Model):
            raise TypeError("A compiled query cannot depend on a value. Pass a boolean instead.")
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __str__(self) -> str:
        raise TypeError("A compiled query cannot make text from a value. Pass the text instead.")

    def resolve_expression(self, *_: Any, **__: Any) -> "_Slot":
        return self

    def as_sql(self, *_: Any) -> tuple[str, list[Any]]:
        return "%s", [self]

    def values(self, database: Any, arguments: Sequence[Any]) -> list[Any]:
        value = self._getter(arguments)
        is_one = isinstance(value, Model | str) or not isinstance(value, Collection)
        return [_plain(database, one) for one in ([value] if is_one else value)]


def _plain(database: Any, value: Any) -> Any:
    if isinstance(value, Model):
        return value.pk
    if isinstance(value, int) and value.bit_length() > 63:  # from an address; no key equals it
        return None
    return database.ops.adapt_datetimefield_value(value) if isinstance(value, datetime) else value

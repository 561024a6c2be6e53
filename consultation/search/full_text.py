"""Asking the database's own full-text index, which migration 0002 makes."""

from collections.abc import Sequence

from django.db import connection
from django.db.models import BooleanField, Q
from django.db.models.expressions import RawSQL

from consultation.search.terms import Term

_FTS5 = "SELECT rowid FROM search_index WHERE search_index MATCH %s"
_TSVECTOR = "vector @@ to_tsquery('simple', %s)"


def holding(terms: Sequence[Term], *, in_labels: bool = False) -> Q:
    """The passages that have every one of these terms."""
    if connection.vendor == "postgresql":
        query = " & ".join(_tsquery(term, "A" * in_labels) for term in terms)
        return Q(RawSQL(_TSVECTOR, [query], output_field=BooleanField()))
    query = " AND ".join(f'"{" ".join(term.words)}"{"*" * term.is_open}' for term in terms)
    return Q(pk__in=RawSQL(_FTS5, [f"labels : ({query})" if in_labels else query]))


def rebuild() -> None:
    statement = "INSERT INTO search_index (search_index) VALUES ('rebuild')"
    if connection.vendor == "postgresql":
        statement = "REINDEX INDEX search_index"
    with connection.cursor() as cursor:
        cursor.execute(statement)


def _tsquery(term: Term, weight: str) -> str:
    flags = [weight] * (len(term.words) - 1) + ["*" * term.is_open + weight]
    words = (f"{w}:{flag}" if flag else w for w, flag in zip(term.words, flags, strict=True))
    return f"({' <-> '.join(words)})"

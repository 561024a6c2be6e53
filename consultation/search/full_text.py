"""Queries on the database's own full-text index, which migration 0002 creates."""

from collections.abc import Collection, Sequence

from django.db import connection
from django.db.models import BooleanField, Q, QuerySet
from django.db.models.expressions import RawSQL

from consultation.search.terms import Term

_FTS5 = "SELECT rowid FROM search_index WHERE search_index MATCH %s"
_INDEXED = "vector @@ to_tsquery('simple', %s)"
_UNINDEXED = "ts_match_vq(vector, to_tsquery('simple', %s))"  # the same, but no index serves it
# A term is common if at least `_COMMON` of the latest `_SAMPLE` passages have it.
_SAMPLE = 500
_COMMON = 15


def matching(terms: Sequence[Term], *, in_labels: bool = False, common: Collection[Term] = ()) -> Q:
    """The passages that have every one of these terms. `common` is from `too_common`."""
    if connection.vendor == "postgresql":
        groups = (
            (_INDEXED, [one for one in terms if one not in common]),
            (_UNINDEXED, [one for one in terms if one in common]),
        )
        return Q(
            *(
                RawSQL(sql, [_tsquery(own, "A" * in_labels)], output_field=BooleanField())
                for sql, own in groups
                if own
            )
        )
    query = " AND ".join(f'"{" ".join(term.words)}"{"*" * term.is_open}' for term in terms)
    return Q(pk__in=RawSQL(_FTS5, [f"labels : ({query})" if in_labels else query]))


def too_common(terms: Sequence[Term], among: QuerySet) -> set[Term]:
    """The terms that are quicker checked passage by passage. This never alters what is found.

    PostgreSQL's index lists every passage that has a word before it returns the first. So we ask
    it only for the rare words, and for none if the latest passages often have all of the words.
    """
    if connection.vendor != "postgresql" or not terms:
        return set()
    vectors = among.order_by("-pk").values_list(RawSQL("vector", []))[:_SAMPLE]
    sample, params = vectors.query.sql_with_params()
    asked = [*(_tsquery([one], "") for one in terms), _tsquery(terms, "")]
    counts = ", ".join([f"count(*) FILTER (WHERE {_INDEXED})"] * len(asked))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {counts} FROM ({sample}) sample (vector)", [*asked, *params])
        *each, together = cursor.fetchone()
    common = {one for one, count in zip(terms, each, strict=True) if count >= _COMMON}
    return common if together >= _COMMON or len(common) < len(terms) else set()


def rebuild() -> None:
    statement = "INSERT INTO search_index (search_index) VALUES ('rebuild')"
    if connection.vendor == "postgresql":
        statement = "REINDEX INDEX search_index"
    with connection.cursor() as cursor:
        cursor.execute(statement)


def _tsquery(terms: Sequence[Term], weight: str) -> str:
    return " & ".join(_phrase(one, weight) for one in terms)


def _phrase(term: Term, weight: str) -> str:
    flags = [weight] * (len(term.words) - 1) + ["*" * term.is_open + weight]
    words = (f"{w}:{flag}" if flag else w for w, flag in zip(term.words, flags, strict=True))
    return f"({' <-> '.join(words)})"

"""A route's rules. Each version of an entry is one passage, however many editions print it."""

from django.urls import reverse

from consultation.search.models import Audience, Kind, Passage, Standing
from consultation.search.sources import text
from rulebook import editions
from rulebook.models import Edition, EntryVersion, Placement, Route
from tprflow.audit.log import key_of

_BATCH = 1500  # a fraction of a second's writing


def refresh(route: Route) -> bool:
    """Versions never change, so only the differences are written."""
    own = Passage.objects.filter(source=key_of(route))
    indexed, standings = dict(own.values_list("version", "standing")), _standings(route)
    stale = [pk for pk in {*indexed, *standings} if indexed.get(pk) != standings.get(pk)]
    batch = sorted(stale)[:_BATCH]
    own.filter(version__in=batch).delete()
    printed = EntryVersion.objects.filter(pk__in=[pk for pk in batch if pk in standings])
    Passage.objects.bulk_create(
        _passage(route, one, standings[one.pk]) for one in printed.order_by("pk").defer("words")
    )
    return len(stale) <= _BATCH


def _standings(route: Route) -> dict[int, Standing]:
    books = editions.of(route)
    found: dict[int, Standing] = {}
    for standing, which in (
        (Standing.SUPERSEDED, list(books)),
        (Standing.DRAFT, [books.last()]),
        (Standing.CURRENT, [books.exclude(kind=Edition.Kind.DRAFT).last()]),
    ):
        placed = Placement.objects.filter(edition__in=which).order_by().distinct()
        found |= dict.fromkeys(placed.values_list("version", flat=True), standing)
    return found


def _passage(route: Route, version: EntryVersion, standing: Standing) -> Passage:
    rule = version.content
    headings = (
        f"{rule.section} {rule.section_title}".strip(),
        f"{rule.line_of_route} {rule.line_name}".strip(),
        rule.table,
    )
    return text.passage(
        route,
        rule.place_name,
        [rule.in_one_line],
        name=rule.location or rule.line_of_route,
        labels=[rule.line_of_route, rule.section],
        unseen=[*rule.columns, rule.kind.label],
        caption=", ".join(one for one in headings if one and one != rule.place_name),
        source=key_of(route),
        kind=Kind.RULE,
        version=version,
        audience=Audience.EVERYONE,
        standing=standing,
        url=reverse("publishing:entry", args=[version.entry_id]),
    )

"""A TOVR or another request: each filing for those who may read it, then what was said."""

from collections.abc import Iterator

from consultation.cases.models import Case, Filing
from consultation.search.models import Kind, Passage
from consultation.search.sources import cases, wording
from consultation.tovr.models import MissingSrt
from rulebook.network import places


def passages(case: Case) -> Iterator[Passage]:
    """Of a private case that has been consulted on, everyone may read the shared filings."""
    kind = Kind.TOVR if hasattr(case, "tovr") else Kind.CASE
    journey = [one.place for one in case.tovr.points] if hasattr(case, "tovr") else []
    keys = [one.key for one in MissingSrt.objects.filter(tovr__case=case)]
    consulted_on = [end for key in keys for end in (key.origin, key.destination)]
    is_known = case.rounds.exists()
    filings = case.filings.select_related("organisation").prefetch_related("files")
    for at, filing in enumerate(filings):
        is_first = at == 0
        tiplocs = journey if is_first else consulted_on
        yield wording.passage(
            case.route,
            f"{case}: {case.name if is_first else filing}",
            _lines(filing),
            name=case.number if is_first else "",
            labels=[*tiplocs, *places.names_of(tiplocs).values()],
            caption=f"{case.procedure.family}, from {case.organisation}"
            if is_first
            else case.procedure.family,
            kind=kind,
            case=None if is_known and not is_first else case,
            url=case.get_absolute_url(),
            **cases.said(filing),
        )
    yield from cases.proceedings(case)


def _lines(filing: Filing) -> list[str]:
    facts = [f"{label}: {text}" for label, text in filing.facts]
    return [*facts, *(file.name for file in filing.files.all())]

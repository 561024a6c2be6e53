"""Reading a case's rounds, and all that has passed in one."""

from django.db.models import Count, Prefetch

from consultation.cases.models import Case, Consultee, Response, Round
from tprflow.files.models import StoredFile
from tprflow.mail.models import Message


def live(case: Case) -> Round | None:
    """The round for the latest revision. There is none while a revision awaits its notice."""
    if case.proposal is None:
        return case.rounds.last()
    return case.rounds.filter(revision=case.proposal.current_id).first()


def consultees(round: Round | None, *, with_positions: bool = True) -> list[Consultee]:
    """The round's consultees, with their deadlines, notices and responses.

    A response to Draft Rules can hold hundreds of positions, so a page that only needs their number
    can ask for each response's `position_count` instead.
    """
    if round is None:
        return []
    files = Prefetch("files", StoredFile.objects.order_by("pk"))
    responses = Response.objects.select_related("entered_by").prefetch_related(files)
    if with_positions:
        responses = responses.prefetch_related("positions")
    else:
        counted = responses.annotate(position_count=Count("positions"))
        responses = counted.order_by("received_at", "pk")
    notices = Message.objects.select_related("job").defer("body")
    found = round.consultees.select_related(
        "organisation", "deadline__case", "deadline__milestone__cycle"
    )
    return list(
        found.prefetch_related(Prefetch("notices", notices), Prefetch("responses", responses))
    )

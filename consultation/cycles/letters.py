"""Each operator's letter with the Final Rules, answering its own points."""

from collections.abc import Sequence

from django.template.loader import render_to_string
from django.utils.text import slugify

from consultation.cases.models import Case, Response
from consultation.cycles import contents
from consultation.cycles.contents import Representation
from consultation.cycles.models import ReplyLetter
from consultation.procedures.cycle import CYCLE_PROPOSAL
from consultation.procedures.table import WITHDRAWN
from consultation.publishing.commentary import Letter
from rulebook.models import Edition
from tprflow.accounts.models import Organisation
from tprflow.documents.services import freeze_document


def write(
    route_cycle: Case,
    edition: Edition,
    commentary: Letter,
    operators: Sequence[Organisation],
    points: Sequence[Representation],
) -> list[ReplyLetter]:
    decided = {
        contents.topic_of(one.change): one for one in contents.outcomes(route_cycle).values()
    }
    drafted = {one.change_id: one for one in contents.drafted(route_cycle)}
    everything = [*points, *_on_withdrawn_proposals(route_cycle)]
    on_the_draft = Response.objects.filter(consultee__round__case=route_cycle)
    responded = set(on_the_draft.values_list("organisation", flat=True))
    letters = []
    for organisation in operators:
        own = [
            representation
            for representation in everything
            if representation.organisation == organisation
        ]
        context = {
            "letter": commentary,
            "organisation": organisation,
            "has_responded": bool(own) or organisation.pk in responded,
            "objections": [
                (p, decided.get(p.topic), drafted.get(p.position.change_id or 0, p.position.change))
                for p in own
                if p.position.is_objection
            ],
            "agreed": [(p, decided.get(p.topic)) for p in own if not p.position.is_objection],
            "proposed": [
                one
                for one in decided.values()
                if one.change.revision.proposal.organisation_id == organisation.pk
            ],
        }
        name = "{}-{}-v{}-letter-{}.pdf".format(*edition.address, slugify(organisation.name))
        document = freeze_document(
            name, render_to_string("consultation/cycles/letter.html", context)
        )
        letters.append(
            ReplyLetter.objects.create(
                edition=edition, organisation=organisation, document=document
            )
        )
    return letters


def _on_withdrawn_proposals(route_cycle: Case) -> list[Representation]:
    """An answer that a planner drafted before the withdrawal is never issued, so it is left out."""
    withdrawn = Case.objects.filter(
        procedure_key=CYCLE_PROPOSAL.key,
        route=route_cycle.route_id,
        timetable=route_cycle.timetable_id,
        stage_key=WITHDRAWN.key,
    )
    return [
        Representation(representation.position, None)
        for case in withdrawn.select_related("proposal").order_by("proposal__serial")
        for representation in contents.representations(route_cycle, only=case.proposed)
    ]

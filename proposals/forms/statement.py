"""A proposal's reasons, sources and evidence."""

import re
from typing import Any

from django import forms

from proposals import destinations, drafting
from proposals.models import Revision
from rulebook.models import Timetable
from tprflow.audit.log import digest
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Form


class StatementForm(Form):
    """Nothing is required to save: the checks ask for what is missing before submission."""

    what_changed = fields.Text("What does this revision change?", rows=2)
    title = fields.Line("Title", hint="Shown in lists and in the subject of e-mails.")
    reason = fields.Text("Why is the change proposed?", hint="The commentary prints this.")
    planned_date = fields.Day("Planned date", hint="When the change should take effect.")
    timetable = forms.ModelChoiceField(Timetable.objects.none(), empty_label=None)
    infrastructure = fields.Text(
        "Infrastructure: source data and assumptions",
        hint="For example signalling plans, line speeds, or the model used.",
        rows=3,
    )
    rolling_stock = fields.Text(
        "Rolling stock: source data and assumptions",
        hint="For example timing loads, train lengths and braking rates.",
        rows=3,
    )
    remedies = fields.Text(
        "Which operational remedies were considered?",
        hint="Needed if any value goes up (1.2.1, 1.2.2).",
        rows=2,
    )
    impact = fields.Text(
        "Is a timetable impact assessment needed?",
        hint="Needed if any value goes up (1.2.3). Say why, or what it found.",
        rows=2,
    )
    related = fields.Line(
        "Linked proposals", hint="The numbers of any that should be decided with this one (1.2.5)."
    )

    def __init__(self, request: Request, draft: Revision) -> None:
        statement, proposal = drafting.statement_of(draft), draft.proposal
        shown = {"related": ", ".join(draft.related), "timetable": proposal.timetable_id}
        super().__init__(request, seen=digest(statement), initial=statement | shown)
        for name in ("what_changed", "title", "reason", "planned_date"):
            self.fields[name].widget.attrs["data-needed"] = True
        for name in ("infrastructure", "rolling_stock", "remedies", "impact"):
            self.fields[name].widget.attrs["data-needed"] = True
        if proposal.number:
            del self.fields["timetable"]
            return
        del self.fields["what_changed"]
        timetable: Any = self.fields["timetable"]
        timetable.queryset = destinations.timetables_for(proposal)

    def clean_related(self) -> list[str]:
        return sorted(set(re.findall(r"[^\s,;]+", self.cleaned_data["related"].upper())))


class DwellReviewForm(Form):
    dwell_sources = fields.Text(
        "Which sources of data were agreed, and with whom?",
        hint="For example on-train recorders, train running data or platform surveys.",
        rows=3,
    )
    berth_offsets = fields.Text(
        "How were the berth offsets validated?",
        hint="Say when and by whom, or that no source uses them.",
        rows=3,
    )
    dwell_plan = fields.Text(
        "What is the plan for the review?", hint="Its steps, with their dates.", rows=3
    )
    dwell_phasing = fields.Text(
        "How will the changes be phased in?", hint="Which come in with which timetable.", rows=3
    )

    def __init__(self, request: Request, draft: Revision) -> None:
        statement = drafting.statement_of(draft)
        super().__init__(request, seen=digest(statement), initial=statement)
        for name in Revision.DWELL_REVIEW:
            self.fields[name].widget.attrs["data-needed"] = True


class EvidenceForm(Form):
    files = fields.Files(  # type: ignore[assignment]
        "Files", missing="Choose at least one file.", hint="Model output, timings or diagrams."
    )
    description = fields.Line("What do they show?", max_length=300)

"""A proposal's reasons, sources and evidence."""

import re
from typing import Any

from django import forms

from proposals import checks, destinations, drafts, outlooks
from proposals.models import Revision
from rulebook.models import Timetable
from tprflow.audit.log import digest
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request


class StatementForm(EditForm):
    """A proposal's reasons and sources. A draft can be saved with any of them missing."""

    what_changed = fields.Text("What does this revision change?", rows=2)
    title = fields.Line("Title", hint="Shown in lists and in the subject of e-mails.")
    reason = fields.Text(
        "Why is the change proposed?",
        hint="Operators read this first, and it is published.",
        rows=3,
    )
    timetable = forms.ModelChoiceField(
        Timetable.objects.none(),
        label="Which timetable is it for?",
        widget=forms.RadioSelect,
        error_messages=dict.fromkeys(("required", "invalid_choice"), "Choose the timetable."),
    )
    planned_date = fields.needed(fields.Day("Planned date", hint="When it should take effect."))
    infrastructure = fields.Text(
        "Infrastructure: source data and assumptions",
        hint="Needed if any change has a time: for example signalling plans, line speeds, or the "
        "model used.",
        rows=2,
    )
    rolling_stock = fields.Text(
        "Rolling stock: source data and assumptions",
        hint="Needed if any change has a time: for example timing loads, train lengths and "
        "braking rates.",
        rows=2,
    )
    remedies = fields.Text(
        "Which operational remedies were considered?",
        hint="Needed if a value goes up: ways to avoid that, such as a change to signalling or "
        "dispatch (1.2.2).",
        rows=2,
    )
    impact = fields.Text(
        "Is a timetable impact assessment needed?",
        hint="Say why not, or what it found. The impact of any change of value must be considered, "
        "and an increase cannot be submitted without this (1.2.3, 1.2.4).",
        rows=2,
    )
    files = fields.Files(  # type: ignore[assignment]
        "Evidence", hint="Model output, timings or diagrams. Operators can open them."
    )
    related = fields.Line(
        "Linked proposals", hint="The numbers of any that should be decided with this one (1.2.5)."
    )

    def __init__(self, request: Request, draft: Revision) -> None:
        statement, self.proposal = drafts.statement_of(draft), draft.proposal
        shown = {"related": ", ".join(draft.related), "timetable": self.proposal.timetable_id}
        super().__init__(request, seen=digest(statement), initial=statement | shown)
        self.needed = checks.needed(draft, list(draft.changes.all()))
        self.is_going_on = "go_on" in request.POST
        # A change that is added later can make any of these necessary, so none is called optional.
        for name in (*self.needed, "infrastructure", "rolling_stock", "remedies", "impact"):
            fields.needed(self.fields[name])
        if self.proposal.number:
            del self.fields["timetable"]
        else:
            del self.fields["what_changed"]
            self._offer_timetables()

    def _offer_timetables(self) -> None:
        offered = {one.timetable: one for one in destinations.outlooks_for(self.proposal)}
        choice: Any = self.fields["timetable"]
        choice.queryset = Timetable.objects.filter(pk__in=[one.pk for one in offered])
        choice.label_from_instance = lambda one: offered[one].in_words(self.proposal.route)
        if any(one.is_to_come for one in offered.values()):
            self.fields["planned_date"].help_text = (
                "When it should take effect. For a timetable that has not started, "
                "leave it blank to use the first day."
            )
        # Shown blank, so that it follows if another timetable is chosen.
        own = offered[self.proposal.timetable]
        if own.is_to_come and self.initial["planned_date"] == own.first_day:
            self.initial = {**self.initial, "planned_date": None}

    def clean_related(self) -> list[str]:
        return sorted(set(re.findall(r"[^\s,;]+", self.cleaned_data["related"].upper())))

    def clean(self) -> None:
        answers = self.cleaned_data
        if answers.get("timetable") and answers.get("planned_date", "") is None:
            outlook = outlooks.for_timetable(answers["timetable"])
            answers["planned_date"] = outlook.first_day if outlook.is_to_come else None
        if self.is_going_on and (planned := answers.get("planned_date")):
            timetable = answers.get("timetable", self.proposal.timetable)
            if fault := outlooks.for_timetable(timetable).date_fault(planned):
                self.add_error("planned_date", fault)
        for name, message in self.needed.items() if self.is_going_on else ():
            if name in answers and not answers[name]:
                self.add_error(name, message)


class DwellReviewForm(EditForm):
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
        statement = drafts.statement_of(draft)
        super().__init__(request, seen=digest(statement), initial=statement)
        for name in Revision.DWELL_REVIEW:
            fields.needed(self.fields[name])


class EvidenceForm(Form):
    files = fields.Files(  # type: ignore[assignment]
        "Files", missing="Choose at least one file.", hint="Model output, timings or diagrams."
    )
    description = fields.Line("What do they show?", max_length=300)

"""The forms for publishing an edition, settling a clash and correcting a date."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet

from consultation.cases.dates import in_force
from consultation.cases.models import Case
from consultation.publishing import services
from consultation.publishing.amendments import PlannedAmendment
from consultation.publishing.commentary import Length
from rulebook.models import Edition, Timetable
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request


def length_choice(**options: Any) -> forms.Field:
    return fields.Choice(
        "Form of the commentary",
        [
            (Length.SHORT.value, "Short: each change, with old and new values"),
            (Length.LONG.value, "Long: the same, going through every section"),
            (Length.SUMMARY.value, "Summary: one line for each proposal"),
        ],
        missing="Choose the commentary's form.",
        hint="The commentary is the cover note that tells operators what has changed.",
        **options,
    )


def proposal_choice(label: str, cases: QuerySet[Case], *, missing: str = "") -> forms.Field:
    ordered = cases.select_related("proposal__current").order_by("proposal__serial")
    return fields.Several(
        label, ordered, missing=missing, named=lambda case: f"{case}: {case.proposal.current}"
    )


class AmendedEditionForm(forms.Form):
    """What to publish. It is sent by GET, so that a preview can be reloaded or shared."""

    use_required_attribute = False

    in_force_on = fields.Day("In force from", missing="Enter the date that it comes into force.")
    form = length_choice()

    def __init__(
        self, data: Any, base: Edition, timetable: Timetable, plan: list[PlannedAmendment]
    ) -> None:
        blocked = {planned.case for planned in plan if planned.clashes or planned.lacks}
        window = in_force.window_for_next(base.route, timetable)
        ready = {planned.case for planned in plan} - blocked
        planned_days = [one.change.revision.planned_date or date.min for one in plan]
        day = window.nearest(max(planned_days, default=date.min))
        super().__init__(data, initial={"cases": ready, "form": "short", "in_force_on": day})
        self.base = base
        self.fields["in_force_on"].help_text = window.advice
        waiting = Case.objects.filter(pk__in=[planned.case.pk for planned in plan])
        cases = proposal_choice(
            "Proposals to publish", waiting, missing="Choose at least one proposal."
        )
        self.fields = {"cases": cases, **self.fields}

    def amended_edition(self) -> services.AmendedEdition:
        chosen = self.cleaned_data
        cases, length = list(chosen["cases"]), Length(chosen["form"])
        return services.AmendedEdition(self.base, cases, chosen["in_force_on"], length)


class CorrectionForm(EditForm):
    in_force_on = fields.Day("In force from", missing="Enter the date that it comes into force.")
    reason = fields.Text(
        "Why is the date being corrected?",
        hint="Every operator can read this.",
        missing="Say why the date is being corrected.",
        rows=3,
    )

    def __init__(self, request: Request, edition: Edition) -> None:
        super().__init__(request, initial={"in_force_on": in_force.start(edition)})
        self.fields["in_force_on"].help_text = in_force.window_of(edition).advice


class SettleForm(Form):
    publish = fields.Choice(
        "What should happen?",
        [
            ("yes", "Publish the decided wording over the current rule"),
            ("no", "Keep the current rule, and set this change aside"),
        ],
        missing="Choose what should happen.",
    )
    reason = fields.Text("Why?", missing="Say why.", rows=3)

    def __init__(self, request: Request, planned: PlannedAmendment) -> None:
        super().__init__(request, seen=planned.state)
        if planned.has_missed_timetable:  # there is nothing to choose
            self.fields["publish"].widget = forms.HiddenInput()
            self.initial["publish"] = "no"


class LetterheadForm(EditForm):
    issuer = fields.Line("Issuer", missing="Enter the issuer's name.")
    address = fields.Text("Address", max_length=500)
    signatory = fields.Line("Signatory's name")
    signatory_role = fields.Line("Signatory's role")
    contact = fields.Text("Contact details", rows=2, max_length=500)
    opening = fields.Text(
        "Opening remarks", hint="Follow the sentence that says what the note covers.", rows=3
    )
    responding = fields.Text("How to respond to Draft Rules", rows=3)
    appeals = fields.Text(
        "How to appeal",
        hint="The Condition relied on and each deadline are added for you.",
        missing="Say how to appeal.",
        rows=5,
    )

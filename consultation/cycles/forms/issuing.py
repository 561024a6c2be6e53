from typing import Any

from django import forms

from consultation.cases.models import Case
from consultation.cycles import draft_rules
from consultation.cycles import revision as contents
from consultation.publishing.forms import commentary_form, proposal_choice
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Form


class IssueForm(forms.Form):
    """It travels in the address, so that a preview can be reloaded or shared."""

    use_required_attribute = False

    form = commentary_form()

    def __init__(self, data: Any, revision: Case, *, is_draft: bool) -> None:
        super().__init__(data, initial={"form": "long"})
        if is_draft:
            cases = proposal_choice("Proposals to include", contents.members(revision))
            cases.initial = draft_rules.usual_proposals(revision)
            self.fields = {"cases": cases, **self.fields}


class IssueAllForm(Form):
    def __init__(self, request: Request, ready: list[Case], *, seen: str) -> None:
        super().__init__(request, seen=seen)
        self.fields["revisions"] = fields.Several(
            "Routes",
            Case.objects.filter(pk__in=[one.pk for one in ready]).order_by("route__name"),
            missing="Choose at least one route.",
            initial=ready,
        )
        self.fields["form"] = commentary_form(initial="long")

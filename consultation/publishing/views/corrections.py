from django.http import HttpResponse
from django.urls import reverse

from consultation.cases import in_force
from consultation.publishing import corrections
from rulebook.models import Edition
from rulebook.views.books import edition_or_404
from tprflow import wording
from tprflow.web import fields
from tprflow.web.edits import EditForm
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, form_page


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


@admin_only
def correct_date(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    corrections.require_correctable(edition)
    form = CorrectionForm(request, edition)
    back = reverse("publishing:changes", args=edition.address)

    def save() -> Done:
        made = corrections.correct(request.user, edition, **form.answers)
        return Done(back, f"{edition} is in force from {wording.day(made.in_force_on)}.")

    told = wording.listing([*corrections.audience(edition), "the route's planners"])
    return form_page(
        form,
        save,
        heading="Correct the date in force",
        caption=edition,
        intro="Running times issued with this edition move to the new date, and its book is "
        "printed again. Its rules and its commentary stay as they were issued.",
        sends=f"This e-mails {told}.",
        button="Correct the date",
        back=back,
    )

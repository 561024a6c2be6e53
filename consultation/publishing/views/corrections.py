from django.http import HttpResponse
from django.urls import reverse

from consultation.publishing import corrections, forms
from rulebook.views.books import edition_or_404
from tprflow import wording
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, form_page


@admin_only
def correct_date(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    corrections.require_correctable(edition)
    form = forms.CorrectionForm(request, edition)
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

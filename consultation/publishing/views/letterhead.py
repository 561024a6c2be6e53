from django.forms import model_to_dict
from django.http import HttpResponse

from consultation.publishing import forms, letterhead
from consultation.publishing.models import Letterhead
from tprflow.web.onward import next_or
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, form_page


@admin_only
def edit(request: Request) -> HttpResponse:
    form = forms.LetterheadForm(request, initial=model_to_dict(Letterhead.in_use()))

    def save() -> Done:
        letterhead.save(request.user, **form.answers)
        message = "Saved the letterhead. Commentaries already published keep their wording."
        return Done(next_or(request, request.path), message)

    return form_page(form, save, "consultation/publishing/letterhead.html", heading="Letterhead")

"""The page that lists one kind's loads, where an admin uploads and accepts the next."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse

from rulebook.network.loads import services
from rulebook.network.models import Load
from tprflow.web import fields
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, page_of


class UploadForm(Form):
    def __init__(self, request: Request, source: services.Source) -> None:
        super().__init__(request)
        hint = f"Plain, gzip or zip, as it was downloaded. Zip a large one. {source.most.hint}"
        self.fields["file"] = fields.Files("File", missing="Choose a file.", hint=hint, single=True)


class DecisionForm(Form):
    """Accepts or discards the upload that is held. Its two buttons are named `decision`."""

    load = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**31)

    def __init__(self, request: Request, held: Load | None) -> None:
        super().__init__(request, initial={"load": held and held.pk})
        if held and held.warning:
            self.fields["confirmed"] = fields.Tick("Yes, remove them")


def loads_page(
    request: Request, source: services.Source, template: str, **context: Any
) -> HttpResponse:
    if request.method == "POST":
        request.user.require_admin(f"load {source.kind.label}")
    held = services.held(source)
    is_deciding = "decision" in request.POST if request.method == "POST" else bool(held)
    form = DecisionForm(request, held) if is_deciding else UploadForm(request, source)

    def upload() -> Done:
        services.upload(request.user, source, form.answers["file"][0])
        return Done(request.path)

    def decide() -> Done:
        load_id, confirmed = form.answers["load"], form.answers.get("confirmed", False)
        if request.POST["decision"] == "load":
            load = services.accept(request.user, source, load_id, confirmed=confirmed)
            return Done(request.path, f"Loaded {load}.")
        return Done(request.path, f"Discarded {services.discard(request.user, source, load_id)}.")

    loads = Load.objects.filter(kind=source.kind).select_related("started_by").order_by("-pk")
    page = page_of(request, loads, 20)
    busy = next((load for load in page if load.is_under_way), None)
    return form_page(
        form,
        decide if is_deciding else upload,
        template,
        back=reverse("rulebook:routes"),
        page=page,
        busy=busy,
        held=held,
        has_loaded=Load.done(source.kind).exists(),
        is_deciding=is_deciding,
        job=busy and services.job_of(source, busy),
        **context,
    )

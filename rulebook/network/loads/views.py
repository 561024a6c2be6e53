"""The page that lists one kind's loads, where an admin uploads the next."""

from typing import Any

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
        hint = f"Plain, gzip or zip. Zip a large one. {source.most.hint}"
        self.fields["file"] = fields.Files("File", missing="Choose a file.", hint=hint, single=True)


def loads_page(
    request: Request, source: services.Source, template: str, **context: Any
) -> HttpResponse:
    if request.method == "POST":
        request.user.require_admin(f"load {source.kind.label}")
    form = UploadForm(request, source)

    def accept() -> Done:
        services.upload(request.user, source, form.answers["file"][0])
        return Done(request.path)

    loads = Load.objects.filter(kind=source.kind).select_related("started_by").order_by("-pk")
    page = page_of(request, loads, 20)
    busy = next((load for load in page if load.is_under_way), None)
    return form_page(
        form,
        accept,
        template,
        back=reverse("rulebook:routes"),
        page=page,
        busy=busy,
        job=busy and services.job_of(source, busy),
        **context,
    )

"""Entering a TOVR, and the SRTs agreed for one as Bplan rows."""

from dataclasses import replace
from typing import Any, cast

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases import visibility
from consultation.cases.display import timeline
from consultation.cases.models import Case
from consultation.cases.requests import questions
from consultation.cases.requests.forms import QuestionsForm
from consultation.cases.workflow import steps
from consultation.procedures import PROCEDURES
from consultation.procedures.questions import Kind, Need, Question
from consultation.procedures.tovr import STRAIGHT, TOVRS
from consultation.tovr import checks, services
from consultation.tovr.checks import Findings
from rulebook.network import register
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request

_PAGE = "consultation/tovr/new.html"


def new(request: Request) -> HttpResponse:
    return _enter(request, None)


def resubmit(request: Request, pk: int) -> HttpResponse:
    old = _visible(request, pk)
    steps.require(request.user, old, "resubmit")
    return _enter(request, old)


def _enter(request: Request, old: Case | None) -> HttpResponse:
    """The same form is sent first to be checked, and then with an option to be submitted."""
    asked = questions.to_open(request.user, STRAIGHT)
    form = QuestionsForm(request, asked, initial=old.filings.all()[0].answers if old else {})
    context: dict[str, Any] = {
        "heading": f"Resubmit {old}" if old else STRAIGHT.family,
        "back": old.get_absolute_url() if old else reverse("requests:list"),
        "train": [one.key for one in asked],
    }
    try:
        findings = checks.check(form.answers) if form.is_valid() else None
    except Refused as refusal:
        form.refuse(refusal)
        findings = None
    if findings is None:
        intro = STRAIGHT.forms[questions.opening(request.user, STRAIGHT).action].intro
        return render(request, _PAGE, {"form": form, "intro": intro, **context})
    proposing = ("option", *(one.key for one in services.PROPOSING))
    values = [replace(one, when=proposing) for one in services.questions(findings)]
    whole = QuestionsForm(request, [*asked, _option(findings), *values])
    context |= {"findings": findings, "values": [one.key for one in values]}
    if "submit" not in request.POST:
        data = cast(QueryDict, whole.data)
        if old:
            _fill_from(old, whole, [one.key for one in values])
        if data.get("option") not in _option(findings).choices:
            data["option"] = ""
        return render(request, _PAGE, {"form": whole, **context})

    def send() -> Done:
        option = PROCEDURES.get(whole.answers["option"], STRAIGHT)
        # A value for an SRT that has come to exist has no field now, and must still be refused.
        given = request.POST.dict() | whole.answers
        case = services.submit(request.user, option, given, follows=old)
        return Done(case.get_absolute_url(), f"Submitted as {case}. {timeline.what_next(case)}")

    return form_page(whole, send, _PAGE, **context)


def _fill_from(old: Case, form: QuestionsForm, names: list[str]) -> None:
    """Start from the old request's option, and from the SRTs that its operator last proposed.

    Whatever has been typed in this form since is kept.
    """
    data = cast(QueryDict, form.data)
    proposed = old.filings.filter(action__in=("submit", "propose")).last()
    assert proposed
    if "basis" not in data:  # this part of the form has not been shown yet
        data["option"] = old.procedure_key
        data.setlist("files-kept", [str(file.pk) for file in proposed.files.all()])
    for name in names:
        if name not in data and proposed.answers.get(name):
            data[name] = form.fields[name].prepare_value(proposed.answers[name])


def _option(findings: Findings) -> Question:
    choices = {one.procedure.key: one.procedure.title for one in findings.options}
    return Question("option", "Option", Kind.CHOICE, Need.SOMETIMES, choices=choices)


def tlk(request: Request, pk: int) -> HttpResponse:
    case = _visible(request, pk)
    headers = {"Content-Disposition": f'attachment; filename="{case.number}.txt"'}
    return HttpResponse(
        register.tlk_rows(case.srts.all()), "text/plain; charset=windows-1252", headers=headers
    )


def _visible(request: Request, pk: int) -> Case:
    return get_object_or_404(visibility.cases(request.user).under(*TOVRS), pk=pk)

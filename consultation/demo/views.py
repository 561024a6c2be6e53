"""The demo's own pages: switching account, reading the outbox and moving the clock."""

import re
import time
from datetime import datetime

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from consultation.cases.models import Deadline
from tprflow import arrival, clock, wording
from tprflow.accounts.models import User
from tprflow.jobs import queue
from tprflow.mail.models import Message
from tprflow.web.request import next_or, page_of

PATIENCE_S = 20


@login_not_required
def accounts(request: HttpRequest) -> HttpResponse:
    return render(request, "consultation/demo/switch.html", {"heading": "Choose an account"})


@login_not_required
@require_POST
def sign_in(request: HttpRequest, pk: int) -> HttpResponse:
    auth.login(request, get_object_or_404(User.objects.people(), pk=pk, is_active=True))
    return redirect(next_or(request, "home"))


@login_not_required
def outbox(request: HttpRequest) -> HttpResponse:
    mail = Message.objects.select_related("job", "organisation")
    if address := request.GET.get("to"):
        mail = mail.filter(address=address)
    page = page_of(request, mail, 30)
    people = {one.email: one for one in User.objects.people().filter(is_active=True)}
    letters = [(one, people.get(one.address), _first_link(one)) for one in page]
    context = {"heading": "Outbox", "page": page, "letters": letters}
    return render(request, "consultation/demo/outbox.html", context)


def _first_link(message: Message) -> str:
    found = re.search(rf"{re.escape(settings.SITE_URL)}(/\S*)", message.body)
    return found[1] if found else ""


@login_not_required
@require_POST
def advance(request: HttpRequest) -> HttpResponse:
    """Move past a deadline and its grace, doing each job on the way at its own time."""
    ahead = Deadline.objects.filter(due_at__gt=clock.now()).values_list("due_at", flat=True)
    wanted = request.POST.get("to")
    # The form names its deadline, so a second click finds it passed and moves nothing.
    if due := next((due for due in ahead if str(int(due.timestamp())) == wanted), None):
        target = due + arrival.grace()
        waiting = queue.quick().filter(run_at__lt=target)
        for instant in [*sorted(set(waiting.values_list("run_at", flat=True))), target]:
            _run_jobs_at(instant)
        messages.success(request, f"It is now {wording.when(target)}.")
    return redirect(next_or(request, "home"))


def _run_jobs_at(instant: datetime) -> None:
    clock.move_to(max(instant, clock.now()))
    give_up = time.monotonic() + PATIENCE_S
    while _is_busy() and time.monotonic() < give_up:
        # Someone is waiting, so help the worker. Only one process can claim any one job.
        if job := (queue.due() & queue.quick()).order_by("pk").first():
            queue.run(job.pk)
        else:
            time.sleep(0.05)


def _is_busy() -> bool:
    return queue.quick().filter(Q(run_at__lte=clock.now()) | Q(attempts__gt=0), error="").exists()

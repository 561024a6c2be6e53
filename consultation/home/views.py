"""The home page, and the admin's checklist for setting up."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render

from consultation.home import setup, tasks
from tprflow import clock
from tprflow.web.request import Request, admin_only, page_of


def home(request: Request) -> HttpResponse:
    user = request.user
    steps = setup.needed() if user.is_admin else []
    context = {
        "heading": "Your tasks",
        "caption": f"{user.organisation}, {user.role}",
        "today": clock.today(),
        "tasks": page_of(request, tasks.for_person(user)),
        "drafts": tasks.drafts(user),
        "with_operators": tasks.with_operators(user),
        "has_no_route": user.is_planner and not user.routes.exists(),
        "steps": steps,
        "steps_left": sum(not step.is_done for step in steps),
        "unreachable": setup.unreachable() if user.is_admin else [],
        "mail_leaves": settings.MAIL_LEAVES or settings.DEMO,
    }
    return render(request, "consultation/home.html", context)


@admin_only
def steps(request: Request) -> HttpResponse:
    context = {
        "heading": "Setting up",
        "needed": setup.needed(),
        "optional": setup.optional(),
        "unreachable": setup.unreachable(),
        "mail_leaves": settings.MAIL_LEAVES or settings.DEMO,
    }
    return render(request, "consultation/home/setting_up.html", context)

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render

from consultation.home import setting_up, tasks
from tprflow import clock
from tprflow.web.request import Request, admin_only, page_of


def home(request: Request) -> HttpResponse:
    user = request.user
    steps = setting_up.needed() if user.is_admin else []
    context = {
        "heading": "Your tasks",
        "caption": f"{user.organisation}, {user.role}",
        "today": clock.today(),
        "tasks": page_of(request, tasks.for_person(user)),
        "drafts": tasks.drafts(user),
        "watched": tasks.watched(user),
        "has_no_route": user.is_planner and not user.routes.exists(),
        "steps": steps,
        "steps_left": sum(not step.is_done for step in steps),
        "unreachable": setting_up.unreachable() if user.is_admin else [],
        "mail_leaves": settings.MAIL_LEAVES or settings.DEMO,
    }
    return render(request, "consultation/home.html", context)


@admin_only
def steps(request: Request) -> HttpResponse:
    context = {
        "heading": "Setting up",
        "needed": setting_up.needed(),
        "optional": setting_up.optional(),
        "unreachable": setting_up.unreachable(),
        "mail_leaves": settings.MAIL_LEAVES or settings.DEMO,
    }
    return render(request, "consultation/home/setting_up.html", context)

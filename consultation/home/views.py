from django.http import HttpResponse
from django.shortcuts import render

from consultation.home import tasks
from tprflow import clock
from tprflow.web.request import Request


def home(request: Request) -> HttpResponse:
    user = request.user
    context = {
        "heading": "Your tasks",
        "caption": f"{user.organisation}, {user.role}",
        "today": clock.today(),
        "tasks": tasks.for_person(user),
        "drafts": tasks.drafts(user),
        "watched": tasks.watched(user),
        "has_no_route": user.is_planner and not user.routes.exists(),
    }
    return render(request, "consultation/home.html", context)

from django.urls import include, path

from consultation.cases.views import case, notices
from consultation.cycles.views import board, dates, editions, representations, route_cycle

_ONE_ROUTE_CYCLE = [
    path("", route_cycle.page, name="route_cycle"),
    path("propose/", route_cycle.propose, name="propose"),
    path("deadline/", notices.move, name="extend"),
    path(
        "responses/<int:holder>/files/<int:file>/",
        case.attachment,
        {"kind": "responses"},
        name="attachment",
    ),
    path("respond/", representations.respond, name="respond"),
    path("respond/response.xlsx", representations.spreadsheet, name="spreadsheet"),
    path("respond/upload/", representations.upload, name="upload"),
    path("respond/rules/", representations.find_rule, name="find_rule"),
    path("respond/rules/<int:entry>/", representations.object_to, name="object"),
    path("board/", board.page, name="board"),
    path("board/changes/<int:change>/", board.change, name="change"),
    path("board/objections/<int:position>/", board.objection, name="objection"),
    path("clashes/<int:change>/", editions.settle, name="settle"),
    path("draft/", editions.issue, {"action": "draft"}, name="draft"),
    path("final/", editions.issue, {"action": "finalise"}, name="final"),
]

app_name = "cycles"
urlpatterns = [
    path("cycles/", dates.timeline, name="timeline"),
    path("cycles/new/", dates.plan, name="plan"),
    path("cycles/offsets/<slug:period>/", dates.edit_offsets, name="offsets"),
    path("cycles/<int:pk>/", dates.cycle, name="cycle"),
    path("cycles/<int:pk>/history/", dates.history, name="history"),
    path("cycles/<int:pk>/change-date/", dates.move, name="move"),
    path("cycles/<int:pk>/milestones/<slug:key>/", dates.move, name="move"),
    path("cycles/<int:pk>/routes/<int:route>/", dates.start, name="start"),
    path("cycles/<int:pk>/draft/", editions.issue_all, name="issue_all"),
    path("cycles/revisions/<int:pk>/", include(_ONE_ROUTE_CYCLE)),
    path("cycles/letters/<int:pk>/", route_cycle.letter, name="letter"),
]

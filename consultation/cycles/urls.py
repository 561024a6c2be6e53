from django.urls import include, path

from consultation.cycles.views import board, dates, issuing, responding, revision

_ONE_REVISION = [
    path("", revision.page, name="revision"),
    path("propose/", revision.propose, name="propose"),
    path("deadline/", revision.move, name="extend"),
    path("responses/<int:holder>/files/<int:file>/", revision.attachment, name="attachment"),
    path("respond/", responding.respond, name="respond"),
    path("respond/response.xlsx", responding.spreadsheet, name="spreadsheet"),
    path("respond/upload/", responding.upload, name="upload"),
    path("respond/rules/", responding.find_rule, name="find_rule"),
    path("respond/rules/<int:entry>/", responding.object_to, name="object"),
    path("board/", board.page, name="board"),
    path("board/changes/<int:change>/", board.change, name="change"),
    path("board/objections/<int:position>/", board.objection, name="objection"),
    path("clashes/<int:change>/", issuing.settle, name="settle"),
    path("draft/", issuing.issue, {"action": "draft"}, name="draft"),
    path("final/", issuing.issue, {"action": "finalise"}, name="final"),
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
    path("cycles/<int:pk>/draft/", issuing.issue_all, name="issue_all"),
    path("cycles/revisions/<int:pk>/", include(_ONE_REVISION)),
    path("cycles/letters/<int:pk>/", revision.letter, name="letter"),
]

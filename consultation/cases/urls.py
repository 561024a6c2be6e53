from django.urls import include, path

from consultation.cases.views import case, days, decisions, proposals, responses

# These also serve a case with no proposal, under its own addresses.
EVERY_CASE = [
    path("<slug:kind>/<int:holder>/files/<int:file>/", case.attachment, name="attachment"),
    path("notify/more/", responses.add_operators, name="add"),
    path("deadline/", responses.move, name="move"),
    path("respond/", responses.respond, name="respond"),
    path("respond/on-behalf/", responses.enter, name="enter"),
    path("appeal/", decisions.appeal, name="appeal"),
    path("appeals/<int:appeal_pk>/", decisions.determine, name="determine"),
]
_ONE_PROPOSAL = [
    *EVERY_CASE,
    path("", case.page, name="case"),
    path("history/", case.history, name="history"),
    path("submit/", proposals.submit, name="submit"),
    path("revise/", proposals.revise, name="revise"),
    path("withdraw/", proposals.withdraw, name="withdraw"),
    path("acknowledge/", responses.acknowledge, name="acknowledge"),
    path("notify/", responses.notify, name="notify"),
    path("decide/", decisions.decide, name="decide"),
    path("findings/", decisions.findings, name="findings"),
    path("consult-again/", decisions.consult_again, name="consult_again"),
]

app_name = "cases"
urlpatterns = [
    path("proposals/", proposals.proposal_list, name="list"),
    path("proposals/<int:pk>/", include(_ONE_PROPOSAL)),
    path("manage/days/", days.special_days, name="days"),
    path("manage/days/<int:pk>/remove/", days.remove, name="remove_day"),
    path("manage/exposed/", responses.exposed_responses, name="exposed"),
    path("manage/exposed/<int:pk>/", responses.make_confidential, name="make_confidential"),
]

"""The addresses of a proposal's case, and of the admin's pages about cases."""

from django.urls import include, path

from consultation.cases.views import (
    appeals,
    case,
    days,
    decisions,
    evidence,
    notices,
    proposals,
    responses,
    submissions,
)

# A request has these pages too, under its own address.
EVERY_CASE = [
    path("<slug:kind>/<int:holder>/files/<int:file>/", case.attachment, name="attachment"),
    path("notify/more/", notices.add_operators, name="add"),
    path("deadline/", notices.move, name="move"),
    path("respond/", responses.respond, name="respond"),
    path("respond/on-behalf/", responses.enter, name="enter"),
    path("appeal/", appeals.appeal, name="appeal"),
    path("appeals/<int:appeal_pk>/", appeals.determine, name="determine"),
]
_ONE_PROPOSAL = [
    *EVERY_CASE,
    path("", case.case_page, name="case"),
    path("history/", case.history, name="history"),
    path("submit/", submissions.submit, name="submit"),
    path("revise/", submissions.revise, name="revise"),
    path("withdraw/", submissions.withdraw, name="withdraw"),
    path("acknowledge/", notices.acknowledge, name="acknowledge"),
    path("notify/", notices.notify, name="notify"),
    path("decide/", decisions.decide, name="decide"),
    path("findings/", decisions.findings, name="findings"),
    path("consult-again/", decisions.consult_again, name="consult_again"),
    path("evidence/", evidence.add, name="add_evidence"),
    path("revisions/<int:number>/assure/", evidence.assess, name="assess"),
    path("revisions/<int:number>/impact/", evidence.impact_page, name="impact"),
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

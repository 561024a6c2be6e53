from django.urls import include, path

from consultation.cases.views import case, consulting, days, deciding, exposed, listing, proposing

# These also serve a case with no proposal, under its own addresses.
EVERY_CASE = [
    path("<slug:kind>/<int:holder>/files/<int:file>/", case.attachment, name="attachment"),
    path("notify/more/", consulting.add_operators, name="add"),
    path("deadline/", consulting.move, name="move"),
    path("respond/", consulting.respond, name="respond"),
    path("respond/on-behalf/", consulting.enter, name="enter"),
    path("appeal/", deciding.appeal, name="appeal"),
    path("appeals/<int:appeal_pk>/", deciding.determine, name="determine"),
]
_ONE_PROPOSAL = [
    *EVERY_CASE,
    path("", case.page, name="case"),
    path("history/", case.history, name="history"),
    path("submit/", proposing.submit, name="submit"),
    path("revise/", proposing.revise, name="revise"),
    path("withdraw/", proposing.withdraw, name="withdraw"),
    path("acknowledge/", consulting.acknowledge, name="acknowledge"),
    path("notify/", consulting.notify, name="notify"),
    path("decide/", deciding.decide, name="decide"),
    path("findings/", deciding.findings, name="findings"),
    path("consult-again/", deciding.consult_again, name="consult_again"),
]

app_name = "cases"
urlpatterns = [
    path("proposals/", listing.proposals, name="list"),
    path("proposals/<int:pk>/", include(_ONE_PROPOSAL)),
    path("manage/days/", days.special_days, name="days"),
    path("manage/days/<int:pk>/remove/", days.remove, name="remove_day"),
    path("manage/exposed/", exposed.page, name="exposed"),
    path("manage/exposed/<int:pk>/", exposed.make_confidential, name="make_confidential"),
]

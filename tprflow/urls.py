from django.urls import include, path

handler400 = "tprflow.web.refusals.unreadable"
handler403 = "tprflow.web.refusals.forbidden"
handler404 = "tprflow.web.refusals.not_found"
handler500 = "tprflow.web.refusals.failed"

urlpatterns = [
    path("", include("tprflow.status.urls")),
    path("accounts/", include("tprflow.signin.urls")),
    path("manage/", include("tprflow.console.urls")),
    path("manage/lists/", include("tprflow.console.lists.urls")),
    path("", include("rulebook.urls")),
    path("", include("rulebook.network.urls")),
    path("", include("rulebook.schedules.urls")),
    path("", include("proposals.urls")),
    path("", include("consultation.cases.urls")),
    path("requests/", include("consultation.cases.requests.urls")),
    path("", include("consultation.forums.urls")),
    path("", include("consultation.books.urls")),
    path("", include("consultation.publishing.urls")),
    path("", include("consultation.cycles.urls")),
    path("", include("consultation.tovr.urls")),
    path("", include("consultation.access.urls")),
    path("", include("consultation.dossier.urls")),
    path("", include("consultation.reports.urls")),
    path("", include("consultation.search.urls")),
    path("", include("consultation.following.urls")),
    path("", include("consultation.repairs.urls")),
    path("", include("consultation.api.urls")),
    path("", include("consultation.home.urls")),
]

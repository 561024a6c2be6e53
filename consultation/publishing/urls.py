from django.urls import include, path

from consultation.publishing import views
from rulebook.urls import EDITION

app_name = "publishing"
urlpatterns = [
    path("publish/", views.waiting, name="waiting"),
    path("publish/<int:pk>/", views.prepare, name="prepare"),
    path("publish/clashes/<int:pk>/<int:timetable>/", views.settle, name="settle"),
    path("manage/letterhead/", views.edit_letterhead, name="letterhead"),
    path(f"{EDITION}changes/", views.changes, name="changes"),
    path(f"{EDITION}date/", views.correct_date, name="correct_date"),
    path(f"{EDITION}commentary.pdf", views.download_commentary, name="commentary"),
    path(f"{EDITION}appeal/", views.lodge, name="appeal"),
    path("appeals/<int:pk>/", views.determine, name="determine"),
    path("appeals/<int:pk>/files/<int:file>/", views.attachment, name="appeal_file"),
    path("", include("consultation.dossier.entry_urls")),
]

from django.urls import include, path

from consultation.publishing.views import (
    appeals,
    clashes,
    corrections,
    letterhead,
    publish,
    published,
)
from rulebook.urls import EDITION

app_name = "publishing"
urlpatterns = [
    path("publish/", publish.waiting, name="waiting"),
    path("publish/<int:pk>/", publish.prepare, name="prepare"),
    path("publish/clashes/<int:pk>/<int:timetable>/", clashes.settle, name="settle"),
    path("manage/letterhead/", letterhead.edit, name="letterhead"),
    path(f"{EDITION}changes/", published.changes, name="changes"),
    path(f"{EDITION}date/", corrections.correct_date, name="correct_date"),
    path(f"{EDITION}commentary.pdf", published.commentary, name="commentary"),
    path(f"{EDITION}appeal/", appeals.lodge, name="appeal"),
    path("appeals/<int:pk>/", appeals.determine, name="determine"),
    path("appeals/<int:pk>/files/<int:file>/", appeals.attachment, name="appeal_file"),
    path("", include("consultation.dossier.entry_urls")),
]

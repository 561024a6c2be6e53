from django.urls import path

from consultation.publishing.views import publish, published
from rulebook.urls import EDITION

app_name = "publishing"
urlpatterns = [
    path("publish/", publish.waiting, name="waiting"),
    path("publish/<int:pk>/", publish.prepare, name="prepare"),
    path("publish/clashes/<int:pk>/", publish.settle, name="settle"),
    path("manage/letterhead/", publish.edit_letterhead, name="letterhead"),
    path(f"{EDITION}changes/", published.changes, name="changes"),
    path(f"{EDITION}commentary.pdf", published.commentary, name="commentary"),
    path("rules/entries/<int:pk>/", published.entry, name="entry"),
]

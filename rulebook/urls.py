from django.urls import path, register_converter
from django.urls.converters import StringConverter

from rulebook.views import books, imports, review, routes


class VersionConverter(StringConverter):
    regex = r"[1-9][0-9]?\.[0-9]{1,3}"


register_converter(VersionConverter, "version")
EDITION = "rules/<slug:route>/<int:year>/<version:version>/"

app_name = "rulebook"
urlpatterns = [
    path("rules/", books.route_list, name="routes"),
    path("rules/import/", imports.upload, name="upload"),
    path("rules/import/<int:pk>/", imports.preview, name="preview"),
    path(EDITION, books.edition, name="edition"),
    path(f"{EDITION}places/", books.places, name="places"),
    path(f"{EDITION}review/", review.entries, name="review"),
    path(f"{EDITION}review/<int:entry_id>/", review.correct, name="correct"),
    path(f"{EDITION}review/<int:entry_id>/confirm/", review.confirm, name="confirm"),
    path(f"{EDITION}review/<int:entry_id>/join/", review.join, name="join"),
    path("manage/routes/", routes.route_list, name="manage_routes"),
    path("manage/routes/new/", routes.route, name="manage_route"),
    path("manage/routes/<int:pk>/", routes.route, name="manage_route"),
]

from django.urls import path

from consultation.repairs import views
from rulebook.urls import EDITION

app_name = "repairs"
urlpatterns = [
    path(f"{EDITION}undo/", views.undo_import, name="undo_import"),
    path("manage/routes/<int:pk>/merge/", views.merge_route, name="merge_route"),
    path("manage/routes/<int:pk>/remove/", views.remove_route, name="remove_route"),
]

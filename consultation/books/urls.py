from django.urls import path

from consultation.books import views
from rulebook.urls import EDITION

app_name = "books"
urlpatterns = [
    path(f"{EDITION}files/", views.files, name="files"),
    path(f"{EDITION}files/<str:kind>", views.file, name="file"),
    path(f"{EDITION}compare/", views.compare, name="compare"),
]

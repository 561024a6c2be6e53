from django.urls import path

from rulebook.schedules import views

app_name = "schedules"
urlpatterns = [
    path("schedules/", views.who_runs, name="who_runs"),
    path("schedules/cif/", views.loads, name="cif"),
]

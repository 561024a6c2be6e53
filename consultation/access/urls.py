from django.urls import path

from consultation.access import views

app_name = "access"
urlpatterns = [
    path("requests/weeks/", views.current, name="calendars"),
    path("requests/weeks/<slug:pk>/", views.calendar, name="calendar"),
    path("requests/weeks/<slug:pk>.csv", views.csv, name="csv"),
    path("requests/weeks/<slug:pk>/issue/", views.issue, name="issue"),
]

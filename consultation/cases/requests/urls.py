from django.urls import include, path

from consultation.cases.requests import views
from consultation.cases.urls import EVERY_CASE

_ONE_CASE = [
    path("", views.page, name="case"),
    path("history/", views.history, name="history"),
    path("steps/<slug:action>/", views.step, name="step"),
    *EVERY_CASE,
]

app_name = "requests"
urlpatterns = [
    path("", views.request_list, name="list"),
    path("new/<slug:key>/", views.new, name="new"),
    path("<int:pk>/", include(_ONE_CASE)),
]

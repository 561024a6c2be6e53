from django.urls import include, path

from consultation.cases.urls import EVERY_CASE
from consultation.cases.views import filed, queue

_ONE_CASE = [
    path("", filed.page, name="case"),
    path("history/", filed.history, name="history"),
    path("steps/<slug:action>/", filed.step, name="step"),
    *EVERY_CASE,
]

app_name = "filed"
urlpatterns = [
    path("", queue.listing, name="list"),
    path("new/<slug:key>/", filed.new, name="new"),
    path("<int:pk>/", include(_ONE_CASE)),
]

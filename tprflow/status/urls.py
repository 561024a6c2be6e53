from django.urls import path

from tprflow.status import probes, views

app_name = "status"
urlpatterns = [
    path("healthz", probes.healthz, name="live"),
    path("readyz", probes.readyz, name="ready"),
    path("manage/status/", views.page, name="page"),
    path("manage/status/jobs/<int:pk>/retry/", views.retry, name="retry"),
]

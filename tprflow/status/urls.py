from django.urls import path

from tprflow.status import views

app_name = "status"
urlpatterns = [
    path("healthz", views.healthz, name="live"),
    path("readyz", views.readyz, name="ready"),
    path("manage/status/", views.page, name="page"),
    path("manage/status/jobs/<int:pk>/retry/", views.retry, name="retry"),
]

from django.urls import path

from consultation.reports import views

app_name = "reports"
urlpatterns = [path("report/", views.report, name="report")]

from django.urls import path

from consultation.tovr import views

app_name = "tovr"
urlpatterns = [
    path("requests/tovr/", views.new, name="new"),
    path("requests/<int:pk>/resubmit/", views.resubmit, name="resubmit"),
    path("requests/<int:pk>/srts.txt", views.tlk, name="tlk"),
]

from django.urls import path

from rulebook.network import views

app_name = "network"
urlpatterns = [path("network/srts/", views.srts, name="srts")]

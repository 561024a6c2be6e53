from django.urls import path

from consultation.home import views

urlpatterns = [path("", views.home, name="home")]

from django.urls import path

from consultation.home import views

urlpatterns = [
    path("", views.home, name="home"),
    path("manage/setup/", views.steps, name="setting_up"),
]

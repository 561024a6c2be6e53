from django.urls import path

from tprflow.console.lists import views

app_name = "lists"
urlpatterns = [
    path("operators/", views.add_operators, name="operators"),
    path("people/", views.invite_people, name="people"),
]

from django.urls import URLPattern

app_name = "tovr"
urlpatterns: list[URLPattern] = []

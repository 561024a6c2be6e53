from django.urls import path

from rulebook.network import views

app_name = "network"
urlpatterns = [
    path("network/srts/", views.srt_search, name="srts"),
    path("network/srts/history/", views.srt_history, name="srt"),
    path("network/srts/agreed/", views.agreed, name="agreed"),
    path("network/srts/agreed.txt", views.tlk, name="tlk"),
    path("network/bplan/", views.loads, name="bplan"),
    path("network/places.json", views.suggest_places, name="places"),
    path("network/timing-loads.json", views.suggest_loads, name="timing_loads"),
    path("network/locations/<slug:route>/", views.location_list, name="locations"),
    path("network/locations/<slug:route>/match/", views.match, name="match"),
    path("network/locations/<slug:route>/same-names/", views.match_namesakes, name="namesakes"),
]

from django.urls import path

from rulebook.network.views import bplan, locations, srts, suggestions

app_name = "network"
urlpatterns = [
    path("network/srts/", srts.search, name="srts"),
    path("network/srts/history/", srts.history, name="srt"),
    path("network/srts/agreed/", bplan.agreed, name="agreed"),
    path("network/srts/agreed.txt", bplan.tlk, name="tlk"),
    path("network/bplan/", bplan.loads, name="bplan"),
    path("network/places.json", suggestions.for_place, name="places"),
    path("network/timing-loads.json", suggestions.for_load, name="timing_loads"),
    path("network/locations/<slug:route>/", locations.listing, name="locations"),
    path("network/locations/<slug:route>/match/", locations.match, name="match"),
    path("network/locations/<slug:route>/same-names/", locations.match_namesakes, name="namesakes"),
]

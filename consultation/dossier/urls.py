from django.urls import path

from consultation.dossier.views import dossiers, rules, verification

app_name = "dossier"
urlpatterns = [
    path("rules/in-force/", rules.on_date, name="on_date"),
    path("dossiers/", dossiers.for_place, name="list"),
    path("dossiers/cases/<int:pk>/", dossiers.for_case, name="case"),
    path("dossiers/<int:pk>/", dossiers.page, name="dossier"),
    path("dossiers/<int:pk>/download/", dossiers.download, name="download"),
    path("manage/record/", verification.page, name="verify"),
]

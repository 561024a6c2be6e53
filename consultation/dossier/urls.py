from django.urls import path

from consultation.dossier import views

app_name = "dossier"
urlpatterns = [
    path("rules/in-force/", views.on_date, name="on_date"),
    path("dossiers/", views.for_place, name="list"),
    path("dossiers/cases/<int:pk>/", views.for_case, name="case"),
    path("dossiers/<int:pk>/", views.dossier_detail, name="dossier"),
    path("dossiers/<int:pk>/download/", views.download, name="download"),
    path("manage/record/", views.check_record, name="verify"),
]

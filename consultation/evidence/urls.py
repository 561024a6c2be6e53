from django.urls import path

from consultation.evidence import impact_views, views

app_name = "evidence"
urlpatterns = [
    path("proposals/<int:pk>/evidence/", views.add, name="add"),
    path("proposals/<int:pk>/revisions/<int:number>/assure/", views.assess, name="assess"),
    path("proposals/<int:pk>/revisions/<int:number>/impact/", impact_views.page, name="impact"),
]

from django.urls import path

from consultation.cases.views import evidence

app_name = "evidence"
urlpatterns = [
    path("proposals/<int:pk>/evidence/", evidence.add, name="add"),
    path("proposals/<int:pk>/revisions/<int:number>/assure/", evidence.assess, name="assess"),
    path("proposals/<int:pk>/revisions/<int:number>/impact/", evidence.impact_page, name="impact"),
]

from django.urls import path

from tprflow.console import views

app_name = "console"
urlpatterns = [
    path("people/", views.people_list, name="people"),
    path("people/invite/", views.invite, name="invite"),
    path("people/<int:pk>/", views.person, name="person"),
    path("people/<int:pk>/invite/", views.invite_again, name="invite_again"),
    path("organisations/", views.organisation_list, name="organisations"),
    path("organisations/new/", views.organisation, name="organisation"),
    path("organisations/<int:pk>/", views.organisation, name="organisation"),
    path("outbox/", views.outbox, name="outbox"),
    path("outbox/retry/", views.retry, name="retry"),
]

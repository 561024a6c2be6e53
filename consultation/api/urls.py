from django.urls import path, re_path
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView

from consultation.api import gate, v1, views

app_name = "api"
urlpatterns = [
    path("accounts/tokens/new/", views.make_token, name="make_token"),
    path("accounts/tokens/<int:pk>/revoke/", views.revoke_token, name="revoke_token"),
    path(v1.ROOT, gate.public(RedirectView.as_view(pattern_name="api:docs"))),
    path(f"{v1.ROOT}docs", require_safe(views.docs), name="docs"),
    path(f"{v1.ROOT}openapi.json", gate.public(views.openapi), name="openapi"),
    *v1.patterns(),
    re_path("^api/", gate.unknown),
]

"""The product's addresses and the demo's own. Only the demo's settings use this."""

from django.urls import include, path

from consultation.demo import views
from tprflow.urls import handler400, handler403, handler404, handler500
from tprflow.urls import urlpatterns as product

__all__ = ["handler400", "handler403", "handler404", "handler500", "urlpatterns"]

_DEMO = [
    path("accounts/", views.accounts, name="accounts"),
    path("accounts/<int:pk>/", views.sign_in, name="sign_in"),
    path("outbox/", views.outbox, name="outbox"),
    path("clock/", views.advance, name="advance"),
]
urlpatterns = [path("demo/", include((_DEMO, "demo"))), *product]

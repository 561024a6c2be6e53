"""Included by `consultation.publishing.urls`, so that its name is `publishing:entry`."""

from django.urls import path

from consultation.dossier.views import rules

urlpatterns = [path("rules/entries/<int:pk>/", rules.entry, name="entry")]

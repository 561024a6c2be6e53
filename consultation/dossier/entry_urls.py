"""Included by `consultation.publishing.urls`, so that its name is `publishing:entry`."""

from django.urls import path

from consultation.dossier import views

urlpatterns = [path("rules/entries/<int:pk>/", views.entry, name="entry")]

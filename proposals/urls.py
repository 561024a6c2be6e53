from django.urls import path

from proposals.views import changes, draft

app_name = "proposals"
urlpatterns = [
    path("proposals/new/<int:edition_pk>/", changes.start, name="start"),
    path("proposals/<int:pk>/draft/", draft.overview, name="draft"),
    path("proposals/<int:pk>/draft/details/", draft.details, name="details"),
    path("proposals/<int:pk>/draft/discard/", draft.discard, name="discard"),
    path("proposals/<int:pk>/draft/changes/<int:number>/", changes.edit, name="edit_change"),
    path(
        "proposals/<int:pk>/draft/changes/<int:number>/remove/",
        changes.remove,
        name="remove_change",
    ),
    path("proposals/<int:pk>/draft/evidence/", draft.attach, name="attach"),
    path(
        "proposals/<int:pk>/draft/evidence/<int:evidence_pk>/remove/", draft.detach, name="detach"
    ),
    path("proposals/<int:pk>/evidence/<int:evidence_pk>/", draft.evidence_file, name="evidence"),
]

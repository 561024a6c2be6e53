from django.urls import path

from proposals.views import calculators, changes, draft, observed

app_name = "proposals"
urlpatterns = [
    path("proposals/new/", changes.find_rule, name="find"),
    path("proposals/new/<int:edition_pk>/", changes.start, name="start"),
    path("proposals/<int:pk>/draft/", draft.overview, name="draft"),
    path("proposals/<int:pk>/draft/details/", draft.details, name="details"),
    path("proposals/<int:pk>/draft/dwell-review/", draft.dwell_review, name="dwell_review"),
    path("proposals/<int:pk>/draft/discard/", draft.discard, name="discard"),
    path("proposals/<int:pk>/draft/changes/<int:number>/", changes.edit, name="edit_change"),
    path(
        "proposals/<int:pk>/draft/changes/<int:number>/remove/",
        changes.remove,
        name="remove_change",
    ),
    path("proposals/<int:pk>/draft/changes/<int:number>/use/", changes.use_value, name="use_value"),
    path("proposals/<int:pk>/draft/evidence/", draft.attach, name="attach"),
    path(
        "proposals/<int:pk>/draft/evidence/<int:evidence_pk>/remove/", draft.detach, name="detach"
    ),
    path("proposals/<int:pk>/evidence/<int:evidence_pk>/", draft.evidence_file, name="evidence"),
    path("proposals/workings/<int:change_pk>/", changes.working, name="working"),
    path("proposals/new/<int:edition_pk>/running-times/", changes.sheet, name="sheet"),
    path("proposals/running-times.<slug:extension>", changes.sheet_template, name="sheet_template"),
    path("calculators/", calculators.index, name="calculators"),
    path("calculators/observed/", observed.upload, name="observed"),
    path("calculators/observed/files/<int:file_pk>/", observed.columns, name="columns"),
    path("calculators/observed/<int:pk>/", observed.summary, name="observations"),
    path("calculators/observed/<int:pk>/calculate/", observed.calculate, name="feed"),
    path("calculators/observed/<int:pk>/attach/", observed.attach, name="attach_observations"),
    path("calculators/<slug:slug>/", calculators.page, name="calculator"),
    path("calculators/<slug:slug>/result/", calculators.result, name="result"),
    path("calculators/<slug:slug>/propose/", calculators.propose, name="propose"),
]

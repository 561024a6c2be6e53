import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("files", "0001_initial"),
        ("network", "0001_initial"),
        ("rulebook", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("assessed_at", models.DateTimeField()),
                ("evidence", models.JSONField(default=list)),
                (
                    "assessor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Grading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("part", models.CharField(max_length=20)),
                ("fingerprint", models.CharField(max_length=64)),
                (
                    "grade",
                    models.CharField(
                        choices=[
                            ("suitable", "Suitable"),
                            ("warning", "Warning"),
                            ("failed", "Failed"),
                        ],
                        max_length=10,
                    ),
                ),
                ("findings", models.TextField(blank=True)),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="gradings",
                        to="proposals.assessment",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Observations",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("summary", models.JSONField()),
                ("made_at", models.DateTimeField()),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField()),
                ("serial", models.PositiveIntegerField(null=True)),
                ("number", models.CharField(blank=True, db_index=True, max_length=20)),
                ("discarded", models.BooleanField(default=False)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "follows",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="followers",
                        to="proposals.proposal",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="rulebook.route",
                    ),
                ),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="rulebook.timetable",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalRevision",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                ("title", models.CharField(blank=True, max_length=200)),
                ("reason", models.TextField(blank=True)),
                ("planned_date", models.DateField(null=True)),
                (
                    "infrastructure",
                    models.TextField(
                        blank=True, verbose_name="infrastructure data and assumptions"
                    ),
                ),
                (
                    "rolling_stock",
                    models.TextField(blank=True, verbose_name="rolling stock data and assumptions"),
                ),
                (
                    "remedies",
                    models.TextField(blank=True, verbose_name="operational remedies considered"),
                ),
                ("impact", models.TextField(blank=True, verbose_name="timetable impact")),
                ("related", models.JSONField(default=list, verbose_name="linked proposals")),
                (
                    "what_changed",
                    models.TextField(blank=True, verbose_name="what this revision changes"),
                ),
                (
                    "dwell_sources",
                    models.TextField(blank=True, verbose_name="agreed sources of dwell data"),
                ),
                (
                    "berth_offsets",
                    models.TextField(blank=True, verbose_name="validation of berth offsets"),
                ),
                (
                    "dwell_plan",
                    models.TextField(blank=True, verbose_name="plan for the dwell review"),
                ),
                (
                    "dwell_phasing",
                    models.TextField(blank=True, verbose_name="phasing of the dwell changes"),
                ),
                ("submitted_at", models.DateTimeField(null=True)),
                ("shared_at", models.DateTimeField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical revision",
                "verbose_name_plural": "historical revisions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                ("title", models.CharField(blank=True, max_length=200)),
                ("reason", models.TextField(blank=True)),
                ("planned_date", models.DateField(null=True)),
                (
                    "infrastructure",
                    models.TextField(
                        blank=True, verbose_name="infrastructure data and assumptions"
                    ),
                ),
                (
                    "rolling_stock",
                    models.TextField(blank=True, verbose_name="rolling stock data and assumptions"),
                ),
                (
                    "remedies",
                    models.TextField(blank=True, verbose_name="operational remedies considered"),
                ),
                ("impact", models.TextField(blank=True, verbose_name="timetable impact")),
                ("related", models.JSONField(default=list, verbose_name="linked proposals")),
                (
                    "what_changed",
                    models.TextField(blank=True, verbose_name="what this revision changes"),
                ),
                (
                    "dwell_sources",
                    models.TextField(blank=True, verbose_name="agreed sources of dwell data"),
                ),
                (
                    "berth_offsets",
                    models.TextField(blank=True, verbose_name="validation of berth offsets"),
                ),
                (
                    "dwell_plan",
                    models.TextField(blank=True, verbose_name="plan for the dwell review"),
                ),
                (
                    "dwell_phasing",
                    models.TextField(blank=True, verbose_name="phasing of the dwell changes"),
                ),
                ("submitted_at", models.DateTimeField(null=True)),
                ("shared_at", models.DateTimeField(null=True)),
                (
                    "proposal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="proposals.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="proposal",
            name="current",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.revision",
            ),
        ),
        migrations.AddField(
            model_name="proposal",
            name="shared",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.revision",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalChange",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[("add", "Add"), ("amend", "Amend"), ("delete", "Delete")],
                        max_length=6,
                    ),
                ),
                ("content", models.JSONField(null=True, verbose_name="wording")),
                ("footnotes", models.JSONField(default=list)),
                ("column", models.PositiveSmallIntegerField(null=True)),
                ("srt", models.JSONField(null=True, verbose_name="running time")),
                ("touches", models.CharField(blank=True, db_index=True, max_length=300)),
                (
                    "current_s",
                    models.IntegerField(null=True, verbose_name="current value in seconds"),
                ),
                (
                    "technical_s",
                    models.IntegerField(null=True, verbose_name="technical value in seconds"),
                ),
                (
                    "planning_s",
                    models.IntegerField(null=True, verbose_name="planning value in seconds"),
                ),
                ("calculation", models.JSONField(null=True)),
                ("calculated_s", models.IntegerField(null=True)),
                (
                    "departure",
                    models.TextField(
                        blank=True, verbose_name="reason for departing from the method"
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "after",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="rulebook.entry",
                    ),
                ),
                (
                    "base",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="rulebook.entryversion",
                    ),
                ),
                (
                    "base_srt",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="network.srt",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="proposals.revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical change",
                "verbose_name_plural": "historical changes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=300)),
                ("added_at", models.DateTimeField()),
                (
                    "added_later_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "observations",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proposals.observations",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="evidence",
                        to="proposals.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[("add", "Add"), ("amend", "Amend"), ("delete", "Delete")],
                        max_length=6,
                    ),
                ),
                ("content", models.JSONField(null=True, verbose_name="wording")),
                ("footnotes", models.JSONField(default=list)),
                ("column", models.PositiveSmallIntegerField(null=True)),
                ("srt", models.JSONField(null=True, verbose_name="running time")),
                ("touches", models.CharField(blank=True, db_index=True, max_length=300)),
                (
                    "current_s",
                    models.IntegerField(null=True, verbose_name="current value in seconds"),
                ),
                (
                    "technical_s",
                    models.IntegerField(null=True, verbose_name="technical value in seconds"),
                ),
                (
                    "planning_s",
                    models.IntegerField(null=True, verbose_name="planning value in seconds"),
                ),
                ("calculation", models.JSONField(null=True)),
                ("calculated_s", models.IntegerField(null=True)),
                (
                    "departure",
                    models.TextField(
                        blank=True, verbose_name="reason for departing from the method"
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "after",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebook.entry",
                    ),
                ),
                (
                    "base",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="rulebook.entryversion",
                    ),
                ),
                (
                    "base_srt",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="network.srt",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="proposals.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="assessment",
            name="revision",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="assessments",
                to="proposals.revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                fields=("proposal", "number"), name="one_revision_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("submitted_at", None)), fields=("proposal",), name="one_draft"
            ),
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(
                fields=("route", "serial"), name="one_proposal_a_serial"
            ),
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number",),
                name="one_proposal_a_number",
            ),
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.UniqueConstraint(
                fields=("revision", "number"), name="one_change_a_number"
            ),
        ),
    ]

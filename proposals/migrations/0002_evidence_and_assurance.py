import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("files", "0001_initial"),
        ("proposals", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="evidence",
            name="added_later_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="berth_offsets",
            field=models.TextField(blank=True, verbose_name="validation of berth offsets"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="dwell_phasing",
            field=models.TextField(blank=True, verbose_name="phasing of the dwell changes"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="dwell_plan",
            field=models.TextField(blank=True, verbose_name="plan for the dwell review"),
        ),
        migrations.AddField(
            model_name="historicalrevision",
            name="dwell_sources",
            field=models.TextField(blank=True, verbose_name="agreed sources of dwell data"),
        ),
        migrations.AddField(
            model_name="revision",
            name="berth_offsets",
            field=models.TextField(blank=True, verbose_name="validation of berth offsets"),
        ),
        migrations.AddField(
            model_name="revision",
            name="dwell_phasing",
            field=models.TextField(blank=True, verbose_name="phasing of the dwell changes"),
        ),
        migrations.AddField(
            model_name="revision",
            name="dwell_plan",
            field=models.TextField(blank=True, verbose_name="plan for the dwell review"),
        ),
        migrations.AddField(
            model_name="revision",
            name="dwell_sources",
            field=models.TextField(blank=True, verbose_name="agreed sources of dwell data"),
        ),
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
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="assessments",
                        to="proposals.revision",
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
        migrations.AddField(
            model_name="evidence",
            name="observations",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proposals.observations",
            ),
        ),
    ]

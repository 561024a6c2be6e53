import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("cases", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Tovr",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("headcode", models.CharField(max_length=4)),
                ("is_permanent", models.BooleanField()),
                ("is_a4c", models.BooleanField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField()),
                ("must_run_on", models.DateField(null=True)),
                ("timing_load", models.CharField(max_length=60)),
                ("stops", models.JSONField()),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tovr",
                        to="cases.case",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MissingSrt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("srt", models.JSONField()),
                (
                    "technical_s",
                    models.IntegerField(null=True, verbose_name="technical value in seconds"),
                ),
                (
                    "planning_s",
                    models.IntegerField(null=True, verbose_name="planning value in seconds"),
                ),
                (
                    "agreed_s",
                    models.IntegerField(null=True, verbose_name="agreed value in seconds"),
                ),
                (
                    "tovr",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="missing",
                        to="tovr.tovr",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalMissingSrt",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("srt", models.JSONField()),
                (
                    "technical_s",
                    models.IntegerField(null=True, verbose_name="technical value in seconds"),
                ),
                (
                    "planning_s",
                    models.IntegerField(null=True, verbose_name="planning value in seconds"),
                ),
                (
                    "agreed_s",
                    models.IntegerField(null=True, verbose_name="agreed value in seconds"),
                ),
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
                    "tovr",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tovr.tovr",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical missing srt",
                "verbose_name_plural": "historical missing srts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("files", "0001_initial"),
        ("rulebook", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CifPlace",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("tiploc", models.CharField(db_index=True, max_length=80)),
                ("name", models.TextField()),
                ("words", models.TextField(db_index=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Place",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("tiploc", models.CharField(db_index=True, max_length=80)),
                ("name", models.TextField()),
                ("words", models.TextField(db_index=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TimingLoad",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("name", models.CharField(db_index=True, max_length=60)),
                ("description", models.TextField()),
                ("power", models.TextField()),
                ("cif_load", models.TextField()),
                ("top_speed", models.IntegerField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("origin", models.CharField(max_length=80)),
                ("destination", models.CharField(db_index=True, max_length=80)),
                ("line", models.CharField(max_length=20)),
                ("valid_from", models.DateField()),
                ("valid_to", models.DateField(null=True)),
                ("metres", models.IntegerField(null=True)),
            ],
            options={
                "indexes": [models.Index(fields=["origin", "destination"], name="links_by_ends")],
            },
        ),
        migrations.CreateModel(
            name="Load",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(choices=[("bplan", "Bplan"), ("cif", "CIF")], max_length=10),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("number", models.PositiveIntegerField(default=0)),
                ("name", models.CharField(max_length=200)),
                ("sha256", models.CharField(max_length=64)),
                ("started_at", models.DateTimeField()),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("heard_at", models.DateTimeField(null=True)),
                ("reference", models.CharField(blank=True, max_length=20)),
                ("counts", models.JSONField(default=dict)),
                ("notes", models.JSONField(default=list)),
                ("error", models.TextField(blank=True)),
                (
                    "file",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state", "running")),
                        fields=("kind",),
                        name="one_running_load_a_kind",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Match",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("location", models.TextField()),
                ("words", models.TextField()),
                ("tiplocs", models.JSONField()),
                ("confirmed_at", models.DateTimeField()),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebook.route",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("route", "words"), name="one_match_a_place")
                ],
            },
        ),
        migrations.CreateModel(
            name="Srt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("origin", models.CharField(max_length=80)),
                ("destination", models.CharField(max_length=80)),
                ("line", models.CharField(max_length=20)),
                ("timing_load", models.CharField(max_length=60)),
                ("starts", models.CharField(max_length=4)),
                ("ends", models.CharField(max_length=4)),
                ("seconds", models.IntegerField(null=True)),
                ("valid_from", models.DateField()),
                ("valid_to", models.DateField(null=True)),
                ("cause", models.TextField(db_default="")),
                ("cause_url", models.TextField(db_default="")),
                ("agreed_after", models.PositiveIntegerField(null=True)),
                (
                    "edition",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="srts",
                        to="rulebook.edition",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["origin", "destination"], name="srts_by_link"),
                    models.Index(
                        condition=models.Q(("added_in", 0)), fields=["edition"], name="agreed_srts"
                    ),
                ],
            },
        ),
    ]

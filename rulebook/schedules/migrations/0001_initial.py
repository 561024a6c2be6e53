import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Path",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("places", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Hop",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("origin", models.CharField(max_length=7)),
                ("destination", models.CharField(max_length=7)),
                (
                    "path",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="schedules.path",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["origin", "destination", "path"], name="hops_by_place")
                ],
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("added_in", models.PositiveIntegerField(default=0)),
                ("removed_in", models.PositiveIntegerField(null=True)),
                ("uid", models.CharField(max_length=6)),
                ("starts_on", models.DateField()),
                ("stp", models.CharField(max_length=1)),
                ("ends_on", models.DateField()),
                ("days", models.CharField(max_length=7)),
                ("headcode", models.CharField(max_length=4)),
                ("operator", models.CharField(max_length=2)),
                ("power", models.CharField(max_length=3)),
                ("load", models.CharField(max_length=4)),
                ("speed", models.CharField(max_length=3)),
                ("points", models.BinaryField()),
                (
                    "path",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="schedules.path",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=[
                            "path",
                            "operator",
                            "uid",
                            "stp",
                            "starts_on",
                            "ends_on",
                            "days",
                            "added_in",
                            "removed_in",
                        ],
                        name="schedules_by_path",
                    ),
                    models.Index(
                        fields=[
                            "uid",
                            "stp",
                            "starts_on",
                            "ends_on",
                            "days",
                            "added_in",
                            "removed_in",
                        ],
                        name="schedules_by_uid",
                    ),
                ],
            },
        ),
    ]

import re
import zlib

from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps

HOUR = re.compile(rb"\nL[OIT].{8}(?: {10})?(..)")


def mark_overnight_trains(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    schedules = apps.get_model("schedules", "Schedule").objects
    overnight = []
    for pk, points in schedules.values_list("pk", "points").iterator():
        hours = HOUR.findall(b"\n" + zlib.decompress(points))
        if hours != sorted(hours):
            overnight.append(pk)
    for at in range(0, len(overnight), 500):
        schedules.filter(pk__in=overnight[at : at + 500]).update(is_overnight=True)


class Migration(migrations.Migration):
    dependencies = [
        ("schedules", "0001_initial"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="schedule",
            name="schedules_by_path",
        ),
        migrations.AddField(
            model_name="schedule",
            name="is_overnight",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddIndex(
            model_name="schedule",
            index=models.Index(
                fields=[
                    "path",
                    "operator",
                    "uid",
                    "stp",
                    "is_overnight",
                    "starts_on",
                    "ends_on",
                    "days",
                    "added_in",
                    "removed_in",
                ],
                name="schedules_by_path",
            ),
        ),
        migrations.RunPython(mark_overnight_trains, migrations.RunPython.noop),
    ]

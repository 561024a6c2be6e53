from typing import Any

from django.db import migrations, models


def name_links(apps: Any, editor: Any) -> None:
    """The latest name of each place is used, and Bplan's is preferred to CIF's."""
    changes = apps.get_model("proposals", "Change").objects
    srts = list(changes.filter(srt__isnull=False))
    if not srts:
        return
    names = {}
    for source in ("CifPlace", "Place"):
        places = apps.get_model("network", source).objects.order_by("pk")
        names.update(places.values_list("tiploc", "name"))
    for change in srts:
        ends = (change.srt["origin"], change.srt["destination"])
        change.link_name = " to ".join(names.get(end, end) for end in ends)
    changes.bulk_update(srts, ["link_name"], batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("proposals", "0002_lists"), ("network", "0001_initial")]

    operations = [
        migrations.AddField("change", "link_name", models.TextField(default="", editable=False)),
        migrations.AddField(
            "historicalchange", "link_name", models.TextField(default="", editable=False)
        ),
        migrations.RunPython(name_links, migrations.RunPython.noop),
    ]

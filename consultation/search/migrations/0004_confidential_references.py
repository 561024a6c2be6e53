from typing import Any

from django.db import migrations

_MANAGER = 1


def withhold_references(apps: Any, editor: Any) -> None:
    """A passage that names a confidential appeal's reference is not for other operators."""
    passages = apps.get_model("search", "Passage").objects.filter(kind="decision")
    confidential = apps.get_model("cases", "Appeal").objects.filter(confidential=True)
    for appeal in confidential.exclude(ruling="").exclude(reference=""):
        caption = f"{appeal.ruling.capitalize()} {appeal.reference}"
        passages.filter(author=appeal.organisation_id, caption=caption).update(audience=_MANAGER)


class Migration(migrations.Migration):
    dependencies = [("search", "0003_lists"), ("cases", "0003_lists")]

    operations = [migrations.RunPython(withhold_references, migrations.RunPython.noop)]

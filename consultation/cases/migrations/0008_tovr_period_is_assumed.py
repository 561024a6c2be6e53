from typing import Any

from django.db import migrations


def correct(apps: Any, editor: Any) -> None:
    """Clause 1.12.2 says when a TOVR can be made. It gives no time in which to answer one."""
    _deadlines(apps).filter(clause="1.12.2").update(clause="assumed")


def undo(apps: Any, editor: Any) -> None:
    _deadlines(apps).filter(clause="assumed").update(clause="1.12.2")


def _deadlines(apps: Any) -> Any:
    return apps.get_model("cases", "Deadline").objects.filter(limit_key="answer")


class Migration(migrations.Migration):
    dependencies = [("cases", "0007_tovr_appeals")]

    operations = [migrations.RunPython(correct, undo)]

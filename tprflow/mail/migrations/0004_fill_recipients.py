"""Work out whom each stored message was for, so that it can follow a corrected address."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import OuterRef, Subquery
from django.db.models.functions import Lower


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    database = schema_editor.connection.alias
    messages = apps.get_model("mail", "Message").objects.using(database)
    people = apps.get_model("accounts", "User").objects.using(database)
    history = apps.get_model("accounts", "HistoricalUser").objects.using(database)
    jobs = apps.get_model("jobs", "Job").objects.using(database)

    same = {"email": OuterRef("address"), "organisation": OuterRef("organisation")}
    messages.update(person=Subquery(people.filter(**same).values("id")[:1]))
    # The rest are for a shared mailbox, or for someone whose account has changed since.
    rest = messages.filter(person=None).exclude(address=Lower("organisation__mailbox"))
    rest.update(person=Subquery(history.filter(**same).order_by("-history_id").values("id")[:1]))

    messages.filter(is_secret=True).update(is_pinned=True)
    messages.filter(letter="signin/mail/alert.txt").update(is_pinned=True)
    messages.exclude(sent_at=None).update(id_domain="tprflow")
    address = Subquery(messages.filter(job=OuterRef("pk")).values("address")[:1])
    jobs.filter(pk__in=messages.filter(sent_at=None).values("job")).update(destination=address)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("jobs", "0003_destination"),
        ("mail", "0003_recipients_and_discards"),
    ]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]

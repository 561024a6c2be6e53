from contextlib import suppress
from typing import Any

import django.db.models.functions.text
from django.conf import settings
from django.db import DatabaseError, migrations, models, transaction
from django.db.models import OuterRef
from django.db.models.functions import Coalesce

TRIGRAMS = (
    "CREATE INDEX proposals_by_words ON proposals_proposal USING gin (upper(number) gin_trgm_ops, "
    "upper(current_title) gin_trgm_ops, upper(shared_title) gin_trgm_ops) WITH (fastupdate = off)"
)


def copy_titles(apps: Any, editor: Any) -> None:
    revisions = apps.get_model("proposals", "Revision").objects

    def title(**which: Any) -> models.Subquery:
        return models.Subquery(revisions.filter(**which).values("title")[:1])

    current = (title(pk=OuterRef("current")), title(proposal=OuterRef("pk")), models.Value(""))
    apps.get_model("proposals", "Proposal").objects.update(
        current_title=Coalesce(*current),
        shared_title=Coalesce(title(pk=OuterRef("shared")), *current),
    )


def index_words(apps: Any, editor: Any) -> None:
    """Where the extension cannot be had, the list finds the same rows by reading them all."""
    if editor.connection.vendor == "postgresql":
        with suppress(DatabaseError), transaction.atomic():
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            editor.execute(TRIGRAMS)


def drop_words(apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS proposals_by_words")


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("proposals", "0001_initial"),
        ("rulebook", "0002_contents"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="proposal",
            name="current_title",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="proposal",
            name="shared_title",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddIndex(
            model_name="proposal",
            index=models.Index(
                django.db.models.functions.text.Lower("current_title"),
                models.F("id"),
                name="by_current_title",
            ),
        ),
        migrations.AddIndex(
            model_name="proposal",
            index=models.Index(
                django.db.models.functions.text.Lower("shared_title"),
                models.F("id"),
                name="by_shared_title",
            ),
        ),
        migrations.RunPython(index_words, drop_words),
        migrations.RunPython(copy_titles, migrations.RunPython.noop),
    ]

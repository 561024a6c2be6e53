"""The full-text index over passages, which the database itself keeps up to date.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must add them again.
"""

from typing import Any

from django.db import migrations

INSERT = "INSERT INTO search_index (rowid, labels, words) VALUES (new.id, new.labels, new.words);"
DELETE = (
    "INSERT INTO search_index (search_index, rowid, labels, words) "
    "VALUES ('delete', old.id, old.labels, old.words);"
)
TRIGGERS = {"insert": INSERT, "delete": DELETE, "update": DELETE + INSERT}
ADD = {
    "sqlite": [
        "CREATE VIRTUAL TABLE search_index USING fts5"
        "(labels, words, content=search_passage, content_rowid=id, columnsize=0)",
        *(
            f"CREATE TRIGGER search_on_{verb} AFTER {verb} ON search_passage BEGIN {body} END"
            for verb, body in TRIGGERS.items()
        ),
    ],
    "postgresql": [
        "ALTER TABLE search_passage ADD vector tsvector GENERATED ALWAYS AS "
        "(setweight(to_tsvector('simple', labels), 'A') || to_tsvector('simple', left(words, 500000))) STORED",
        "CREATE INDEX search_index ON search_passage USING gin (vector)",
    ],
}
REMOVE = {
    "sqlite": [*(f"DROP TRIGGER search_on_{verb}" for verb in TRIGGERS), "DROP TABLE search_index"],
    "postgresql": ["ALTER TABLE search_passage DROP vector"],
}


def add(apps: Any, editor: Any) -> None:
    for statement in ADD[editor.connection.vendor]:
        editor.execute(statement)


def remove(apps: Any, editor: Any) -> None:
    for statement in REMOVE[editor.connection.vendor]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("search", "0001_initial")]
    operations = [migrations.RunPython(add, remove)]

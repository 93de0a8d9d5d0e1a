"""The index behind text search, which finds any part of a word.

On SQLite, a later migration that remakes `catalog_textfacet` must create the triggers again.
"""

from collections.abc import Callable
from typing import Any

from django.db import migrations

CREATE = {
    "sqlite": [
        "CREATE VIRTUAL TABLE catalog_trigram USING fts5(text, content=catalog_textfacet,"
        " content_rowid=document_id, tokenize='trigram case_sensitive 1', detail=none,"
        " columnsize=0)",
        "CREATE TRIGGER catalog_trigram_insert AFTER INSERT ON catalog_textfacet BEGIN"
        " INSERT INTO catalog_trigram (rowid, text) VALUES (new.document_id, new.text); END",
        "CREATE TRIGGER catalog_trigram_delete AFTER DELETE ON catalog_textfacet BEGIN"
        " INSERT INTO catalog_trigram (catalog_trigram, rowid, text)"
        " VALUES ('delete', old.document_id, old.text); END",
        "INSERT INTO catalog_trigram (catalog_trigram) VALUES ('rebuild')",
    ],
    "postgresql": [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        "CREATE INDEX catalog_trigram ON catalog_textfacet USING gin (text gin_trgm_ops)",
    ],
}
DROP = {
    "sqlite": [
        "DROP TRIGGER catalog_trigram_insert",
        "DROP TRIGGER catalog_trigram_delete",
        "DROP TABLE catalog_trigram",
    ],
    "postgresql": ["DROP INDEX catalog_trigram"],
}


def running(statements: dict[str, list[str]]) -> Callable[[Any, Any], None]:
    def run(apps: Any, schema_editor: Any) -> None:
        for statement in statements[schema_editor.connection.vendor]:
            schema_editor.execute(statement)

    return run


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]

    operations = [migrations.RunPython(running(CREATE), running(DROP))]

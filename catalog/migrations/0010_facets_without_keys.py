"""Nothing looks a facet up by its id, and on PostgreSQL their indexes took 250 bytes an event.

On SQLite the id is the row's own number, and costs nothing.
"""

from collections.abc import Callable
from typing import Any

from django.db import migrations

TABLES = ("catalog_termfacet", "catalog_pointfacet", "catalog_spanfacet")
# Logical replication needs either a key or the whole row, to pass on a DELETE.
DROP = "ALTER TABLE {0} DROP CONSTRAINT {0}_pkey, REPLICA IDENTITY FULL"
ADD = "ALTER TABLE {0} ADD PRIMARY KEY (id), REPLICA IDENTITY DEFAULT"


def on_postgresql(statement: str) -> Callable[[Any, Any], None]:
    def run(apps: Any, schema_editor: Any) -> None:
        if schema_editor.connection.vendor == "postgresql":
            for table in TABLES:
                schema_editor.execute(statement.format(table))

    return run


class Migration(migrations.Migration):
    dependencies = [("catalog", "0009_name_length")]

    operations = [migrations.RunPython(on_postgresql(DROP), on_postgresql(ADD))]

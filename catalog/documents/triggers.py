"""The two ways in which documents are kept true: after every write, and after an upgrade."""

from threading import Thread
from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from catalog.documents.affected import is_relevant
from catalog.documents.graph import Graph
from catalog.documents.progress import current_progress
from catalog.documents.publish import Publisher
from catalog.documents.rebuild import catch_up_beside_requests, rebuild_if_few
from tenants.models import Domain
from tenants.writes import Change, batch_closing, lock_tenant
from tenants.writes.turns import current_turn
from unpli.core.signals import server_starting


@receiver(batch_closing)
def _publish_changes(changes: list[Change], **kwargs: Any) -> Graph | None:
    """Returns the rows that it read, so that the answer to the write need not read them again."""
    if relevant := list(filter(is_relevant, changes)):
        turn = current_turn()
        # What is rendered under the lock includes every change that commits before this one.
        tenant_ids = {change.row["tenant_id"] for change in relevant}
        if turn and not any(change.model is Domain for change in relevant):
            tenant_ids.discard(turn.tenant_id)
        for tenant_id in sorted(tenant_ids):
            lock_tenant(tenant_id)
        (publisher := Publisher()).publish_changes(relevant)
        return publisher.renderer.graph
    return None


@receiver(post_migrate)
def _rebuild_after_migrating(app_config: AppConfig, **kwargs: Any) -> None:
    if app_config.name == "catalog":
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            rebuild_if_few()


@receiver(server_starting)
def _rebuild_while_serving(**kwargs: Any) -> None:
    rebuild_if_few()
    if current_progress():
        Thread(target=catch_up_beside_requests, name="documents", daemon=True).start()

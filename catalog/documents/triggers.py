"""The two ways in which documents are kept true: after every write, and after an upgrade."""

from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from catalog.documents.affected import Affected, is_relevant
from catalog.documents.publish import Publisher
from catalog.documents.rebuild import rebuild_if_outdated
from tenants.writes import Change, batch_closing, lock_tenant
from unpli.core.signals import server_starting


@receiver(batch_closing)
def _publish_changes(changes: list[Change], **kwargs: Any) -> None:
    if relevant := list(filter(is_relevant, changes)):
        # What is rendered under the lock includes every change that commits before this one.
        for tenant_id in sorted({change.row["tenant_id"] for change in relevant}):
            lock_tenant(tenant_id)
        Publisher().publish(Affected(relevant).documents())


@receiver(post_migrate)
def _rebuild_after_migrating(app_config: AppConfig, **kwargs: Any) -> None:
    if app_config.name == "catalog":
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            rebuild_if_outdated()


@receiver(server_starting)
def _rebuild_before_serving(**kwargs: Any) -> None:
    rebuild_if_outdated()

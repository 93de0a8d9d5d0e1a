"""The audit trail: who changed what, written in the transaction that changed it."""

from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from tenants.models import AuditEntry
from tenants.models.audit import implied_values
from tenants.writes.actor import current_actor
from tenants.writes.batch import batch_closing
from tenants.writes.changes import Change
from tenants.writes.links import owners_of
from tenants.writes.rows import Row
from unpli.core.bulk import insert_rows

HIDDEN = "[hidden]"

_COLUMNS = (
    *("tenant_id", "domain_id", "company_id", "table", "record_id", "action", "before", "after"),
    *("user_uuid", "user_email", "address", "created_at"),
)


@receiver(batch_closing)
def record(changes: list[Change], **kwargs: Any) -> None:
    actor = current_actor()
    stamp = (actor.user_uuid, actor.user_email, actor.address, timezone.now())
    rows = []
    for change in filter(_is_worth_recording, changes):
        model = change.model
        owners = owners_of(model, change.row)
        where = (owners["tenant"], owners.get("domain"), owners.get("company"))
        what = (model._meta.db_table, str(change.pk), change.action)
        before, after = _shown(model, change.before), _shown(model, change.after)
        if after and before is None and (implied := implied_values(*what[:2], *where[:2], after)):
            after = {key: value for key, value in after.items() if implied.get(key, ...) != value}
        rows.append((*where, *what, before, after, *stamp))
    insert_rows(AuditEntry, _COLUMNS, rows)


def _is_worth_recording(change: Change) -> bool:
    if change.before is None or change.after is None:
        return True
    changed = {key for key, value in change.after.items() if change.before[key] != value}
    return bool(changed - change.model.bookkeeping_fields)


def _shown(model: Any, row: Row | None) -> Row | None:
    return row and row | dict.fromkeys(model.secret_fields, HIDDEN)

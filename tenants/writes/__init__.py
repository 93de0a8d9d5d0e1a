"""What happens around every write: one transaction, the link guard and the audit trail."""

from tenants.writes.batch import batch_closing, name_action, write_batch
from tenants.writes.changes import Change
from tenants.writes.links import LinkError
from tenants.writes.turns import in_turn, lock_tenant

__all__ = [
    "Change",
    "LinkError",
    "batch_closing",
    "in_turn",
    "lock_tenant",
    "name_action",
    "write_batch",
]

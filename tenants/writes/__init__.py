"""What happens around every write: one transaction, the link guard and the audit trail."""

from tenants.writes.batch import batch_closing, lock_tenant, name_action, write_batch
from tenants.writes.changes import Change
from tenants.writes.links import LinkError

__all__ = ["Change", "LinkError", "batch_closing", "lock_tenant", "name_action", "write_batch"]

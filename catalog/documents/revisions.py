"""Revisions: numbers for a tenant's changes, in the order of their commits.

A writer numbers its changes from a guess. Just before it commits it takes the tenant's row of
`LatestChange`, which it holds until then, and moves its numbers up if another got there first.
"""

from secrets import randbits

from catalog.models.documents import Document, LatestChange, Withdrawal
from catalog.resources import CODES
from tenants.scoping import current_scope
from unpli.core.bulk import chunks
from unpli.core.sql import Sql, among

#: A long job numbers from this far ahead, so that it has nothing to move while others wait.
HEADROOM = 1_000_000
WHOLE_TENANT = 0
_TABLE = LatestChange._meta.db_table


def current_stamp() -> int | None:
    """It changes with every document in scope, so what was worked out from them can be kept."""
    scope = current_scope()
    return _latest("stamp", scope.tenant_id, scope.domain_id or WHOLE_TENANT)


def change_all_stamps() -> None:
    Sql(f"UPDATE {_TABLE} SET stamp = %s", randbits(63)).run()


def _latest(column: str, tenant_id: int, domain_id: int = WHOLE_TENANT) -> int | None:
    select = f"SELECT {column} FROM {_TABLE} WHERE tenant_id = %s AND domain_id = %s"
    return next((value for (value,) in Sql(select, tenant_id, domain_id).rows()), None)


class Numbering:
    """One transaction's changes in one tenant. Calling it is the last step before the commit."""

    def __init__(self, tenant_id: int, is_long: bool = False) -> None:
        self.tenant_id, self.is_long = tenant_id, is_long
        #: Those whose readers would see a difference.
        self.domain_ids: set[int | None] = set()
        self._keys: dict[type, list[int]] = {Document: [], Withdrawal: []}
        self._count = 0
        self._base = (_latest("revision", tenant_id) or 0) + HEADROOM * is_long

    def next(self, model: type[Document | Withdrawal], key: int) -> int:
        self._keys[model].append(key)
        self._count += 1
        return self._base + self._count

    def __call__(self) -> None:
        if self.is_long and (latest := _latest("revision", self.tenant_id) or 0) > self._base:
            self._move_to(latest + HEADROOM)  # Another long job has ended meanwhile.
        self._move_to(self._claim() - self._count)

    def _claim(self) -> int:
        """Stamp the tenant and then its domains. The last number that is ours."""
        last, stamp, claimed = self._base + self._count, randbits(63), dict[int, int]()
        for ids in chunks([WHOLE_TENANT, *filter(None, self.domain_ids)]):
            rows = (Sql("(%s, %s, %s, %s)", self.tenant_id, pk, last, stamp) for pk in ids)
            upsert = Sql(
                f"INSERT INTO {_TABLE} AS old (tenant_id, domain_id, revision, stamp) VALUES %s"
                " ON CONFLICT (tenant_id, domain_id) DO UPDATE SET stamp = excluded.stamp, revision"
                " = CASE WHEN old.revision > %s THEN old.revision + %s ELSE excluded.revision END"
                " RETURNING domain_id, revision",
                *(Sql.joined(", ", rows), self._base, self._count),
            )
            claimed |= dict(upsert.rows())
        return claimed[WHOLE_TENANT]

    def _move_to(self, base: int) -> None:
        for model, key in ((Document, "id"), (Withdrawal, f"record_id * {CODES} + resource")):
            if base != self._base and self._keys[model]:
                Sql(
                    f"UPDATE {model._meta.db_table} SET revision = revision + %s"
                    " WHERE tenant_id = %s AND revision > %s AND revision <= %s AND %s",
                    *(base - self._base, self.tenant_id, self._base, self._base + self._count),
                    among(key, self._keys[model]),
                ).run()
        self._base = base

"""The base of every model that holds users' data."""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models.signals import pre_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from tenants.models.manager import ScopedManager
from tenants.scoping import current_scope
from tenants.writes.batch import write_batch
from tenants.writes.guard import deleting, require_in_scope
from unpli.core.api.fields import as_id


class ScopedModel(models.Model):
    #: The column that names each owner: `tenant`, and maybe `domain` or `company`.
    owner_columns: ClassVar[dict[str, str]] = {"tenant": "tenant_id"}
    #: False for tables derived from others, whose writes are neither audited nor announced.
    tracked: ClassVar[bool] = True
    #: True for an untracked table that a search for a person's data must cover all the same.
    holds_typed_text: ClassVar[bool] = False
    #: True for a table that the ORM may not write at all.
    read_only: ClassVar[bool] = False
    #: Never copied into the audit trail.
    secret_fields: ClassVar[frozenset[str]] = frozenset()
    #: A change to these alone makes no audit entry.
    bookkeeping_fields: ClassVar[frozenset[str]] = frozenset({"updated_at"})
    #: True where rows are many and mostly blank: the audit trail stores their creation briefly.
    is_sparse: ClassVar[bool] = False

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with write_batch():
            super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        # An instance can be given another's id, so the database says who owns that row.
        stored = type(self)._base_manager.filter(pk=self.pk)
        with write_batch() as batch, deleting(batch, stored):
            return super().delete(*args, **kwargs)

    def claim(self) -> None:
        """Stamp a new row with the scope's owners, and refuse a row that has others."""
        for column, bound in current_scope().bounds(type(self)).items():
            if self._state.adding and getattr(self, column) is None and column != "id":
                setattr(self, column, bound)
        owners = {name: getattr(self, name) for name in self.owner_columns.values()}
        require_in_scope(type(self), owners)


class TenantOwned(ScopedModel):
    tenant = models.ForeignKey(
        "tenants.Tenant", models.PROTECT, related_name="+", editable=False, verbose_name=_("tenant")
    )

    class Meta:
        abstract = True


class DomainOwned(TenantOwned):
    """A row of one domain or, with none, of the tenant as a whole."""

    owner_columns = {"tenant": "tenant_id", "domain": "domain_id"}

    domain = models.ForeignKey(
        "tenants.Domain",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Pro Loco"),
    )

    class Meta:
        abstract = True


def domain_id_of(model: Any, pk: object) -> int | None:
    """The domain of the row in scope that a path names, if there is one and it has one."""
    if not (model and issubclass(model, DomainOwned) and as_id(pk)):
        return None
    return model.objects.filter(pk=pk).values_list("domain_id", flat=True).first()


@receiver(pre_save)  # A signal, because a fixture's rows go round `save()`.
def _claim_before_saving(instance: Any, **kwargs: Any) -> None:
    if isinstance(instance, ScopedModel):
        instance.claim()

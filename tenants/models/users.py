"""The one user table, shared by the three APIs and the back office."""

from typing import Any, ClassVar
from uuid import uuid4

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from tenants.models.manager import ScopedManager
from tenants.models.scoped import DomainOwned
from tenants.models.timestamps import Timestamped


class Role(models.TextChoices):
    """From the least to the most trusted."""

    GUEST = "guest", _("Guest")
    USER = "user", _("Operator")
    ADMIN = "admin", _("Administrator")
    SUPERADMIN = "superadmin", _("Superadministrator")


class UserManager(ScopedManager["User"]):
    def get_by_natural_key(self, email: str) -> "User":
        return self.get(email=email.strip().lower())

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        fields.setdefault("name", "Superadmin")
        return self.create_user(email, password, role=Role.SUPERADMIN, **fields)


class User(DomainOwned, Timestamped, AbstractBaseUser):
    USERNAME_FIELD = EMAIL_FIELD = "email"

    secret_fields = frozenset({"password"})
    bookkeeping_fields = frozenset({"updated_at", "last_login"})

    tenant = models.ForeignKey(  # type: ignore[assignment]
        "tenants.Tenant",
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("tenant"),
    )
    #: The id that the structures and HACCP APIs show.
    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    name = models.CharField(_("name"), max_length=255)
    email = models.EmailField(_("e-mail"), unique=True)
    email_verified = models.BooleanField(_("e-mail verified"), default=False)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.USER)
    manages_domain = models.BooleanField(
        _("manages their Pro Loco"),
        default=False,
        help_text=_("They invite and deactivate its operators, and edit its profile."),
    )
    is_active = models.BooleanField(_("active"), default=True)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.UniqueConstraint(Lower("email"), name="user_email_in_any_case"),
            # Outside every tenant, a superadmin is out of reach of every tenant's admins.
            models.CheckConstraint(
                condition=models.Q(role="superadmin", tenant=None, domain=None)
                | (~models.Q(role="superadmin") & models.Q(tenant__isnull=False)),
                name="only_superadmins_have_no_tenant",
            ),
            models.CheckConstraint(
                condition=models.Q(manages_domain=False)
                | models.Q(role="user", domain__isnull=False),
                name="managers_are_operators_of_a_domain",
                violation_error_message=_("Only an operator of one Pro Loco can be its manager."),
            ),
        ]

    def __str__(self) -> str:
        return self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = self.email.strip().lower()
        super().save(*args, **kwargs)

    @property
    def could_manage_domain(self) -> bool:
        return self.role == Role.USER and self.domain_id is not None

    def is_at_least(self, role: str) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_sign_in(self) -> bool:
        return self.is_active and all(
            owner.is_active for owner in (self.tenant, self.domain) if owner
        )

    # What the Django admin asks of a user. Roles take the place of its permissions.

    @property
    def is_staff(self) -> bool:
        return self.is_at_least(Role.USER)

    @property
    def is_superuser(self) -> bool:
        return self.role == Role.SUPERADMIN

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.is_superuser

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_superuser

"""Whom a person may manage, and how far. The API and the back office both ask here."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from tenants.models import Role, User


def within_reach(users: QuerySet, by: User) -> QuerySet:
    """An admin or a guest may have the manager's domain too."""
    if by.is_at_least(Role.ADMIN):
        return users
    return users.filter(role=Role.USER, domain=by.domain_id) if by.manages_domain else users.none()


def check_change(user: User, values: Mapping[str, Any], by: User) -> None:
    """Refuse what a manager may not set on `user`, who may be new.

    With a password or an address of their choosing, they could sign in as that person, who may
    belong to kitchens and camps too.
    """
    if by.is_at_least(Role.ADMIN):
        return
    changed = {name for name, value in values.items() if value != getattr(user, name, None)}
    changed |= values.keys() & {"password"}
    refused = changed - {"name", "phone", "is_active", *(() if user.pk else ["email"])}
    if not by.manages_domain:  # Only a view with a lower `min_role` lets them get this far.
        refused &= {"manages_domain"}
    errors = dict.fromkeys(refused, _("Only an administrator can set this."))
    if "password" in errors:
        errors["password"] = _("Leave it out: people choose their own, from their invitation.")
    if user == by and "is_active" in changed:
        errors["is_active"] = _("You cannot deactivate your own account.")
    if errors:
        raise ValidationError(errors)

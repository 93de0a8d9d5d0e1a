"""The frame of every back-office page: the site, the base classes, history and sign-in."""

from tenants.backoffice.base import ScopedAdmin, ScopedStackedInline, ScopedTabularInline, register
from tenants.backoffice.forms import ScopedForm
from tenants.backoffice.site import site

__all__ = [
    "ScopedAdmin",
    "ScopedForm",
    "ScopedStackedInline",
    "ScopedTabularInline",
    "register",
    "site",
]

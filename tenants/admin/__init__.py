"""The back office: its site, the base of every page in it, and this app's own pages."""

from tenants.admin import access, audit, tenancy  # noqa: F401 - each registers its pages
from tenants.admin.base import ScopedAdmin, ScopedStackedInline, ScopedTabularInline, register
from tenants.admin.forms import ScopedForm
from tenants.admin.site import site

__all__ = [
    "ScopedAdmin",
    "ScopedForm",
    "ScopedStackedInline",
    "ScopedTabularInline",
    "register",
    "site",
]

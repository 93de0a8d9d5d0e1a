"""The back office's pages for this app's own models. Each module registers its own."""

from tenants.admin import access, audit, tenancy  # noqa: F401

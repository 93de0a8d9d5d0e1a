"""The back office's pages for this app's own models. Each module registers its own."""

from tenants.admin import audit, domains, tenancy, tokens, users  # noqa: F401

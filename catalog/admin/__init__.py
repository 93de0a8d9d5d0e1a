"""The back office's pages for tourist content. Each module registers its own."""

from catalog.admin import commerce, library, schedules, visits  # noqa: F401

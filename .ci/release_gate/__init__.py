"""Checks the promises of docs/upgrading.md against every release. Run it with `make gate`."""

"""Backups that any supported database, and any later release, can restore."""

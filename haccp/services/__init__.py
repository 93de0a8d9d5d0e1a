"""Writes that span tables, shared by the API, the pages and the back office."""

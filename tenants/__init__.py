"""Tenants, domains, people, their credentials, and the scope that keeps them apart."""

import unpli  # noqa: F401 - keeps released import paths working

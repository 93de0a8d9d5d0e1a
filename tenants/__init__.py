"""Tenants, domains, people, their credentials, and the scope that keeps them apart."""

"""A read-only GraphQL schema over the company in scope."""

"""Tourist content: its models, its private API, and the documents that partners read."""

"""Each record, rendered once for each change and stored, in the transaction that changed it.

`affected` works out which documents a write touches, `render` makes them, `facets` what they are
found by, and `publish` stores both. Readers use `query` and `changes`.
"""

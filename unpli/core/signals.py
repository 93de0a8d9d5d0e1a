"""Moments in the server's life that apps may act on."""

from django.dispatch import Signal

#: Sent by `serve` once, before the first request is accepted.
server_starting = Signal()
#: Sent by `prune`. A receiver returns how many rows it deleted, by what they were.
pruning = Signal()

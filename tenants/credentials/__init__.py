"""Passwords, sessions and resets. They exist once; each API's sign-in routes only call them."""

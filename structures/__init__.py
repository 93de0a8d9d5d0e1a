"""Lodgings for youth groups, the camps planned in them, and what a stay would cost."""

import unpli  # noqa: F401 - keeps released import paths working

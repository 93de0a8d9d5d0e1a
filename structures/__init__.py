"""Lodgings for youth groups, the camps planned in them, and what a stay would cost."""

"""URL routing for viewsets."""

from rest_framework import routers


class Router(routers.SimpleRouter):
    """Routes with no trailing slash, where an id is digits."""

    def __init__(self) -> None:
        super().__init__(trailing_slash=False)
        self._default_value_pattern = "[0-9]+"

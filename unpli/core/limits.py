"""Rate limits, counted by django-ratelimit, and the client address they are counted against."""

import ipaddress
import time
from dataclasses import dataclass
from functools import lru_cache

from django.conf import settings
from django.http import HttpRequest
from django_ratelimit.core import get_usage
from python_ipware import IpWare
from rest_framework.exceptions import Throttled


@dataclass(frozen=True)
class Usage:
    """How much of a limit has been spent in the current window."""

    count: int
    limit: int
    seconds_left: int

    @property
    def remaining(self) -> int:
        return max(self.limit - self.count, 0)

    @property
    def exceeded(self) -> bool:
        return self.count > self.limit

    def headers(self) -> dict[str, str]:
        return {
            "X-RateLimit-Limit": str(self.limit),
            "X-RateLimit-Remaining": str(self.remaining),
            "X-RateLimit-Reset": str(int(time.time()) + self.seconds_left),
        }


class LimitExceeded(Throttled):
    """The one way that a limit refuses a request: 429, with the seconds to wait."""

    def __init__(self, usage: Usage) -> None:
        super().__init__(usage.seconds_left)
        self.usage = usage


@dataclass(frozen=True)
class Limit:
    """A named quota, such as `Limit("refresh", "30/m")`."""

    name: str
    rate: str

    def spend(self, request: HttpRequest, who: str | None = None) -> Usage | None:
        """Count one use by `who`, or by the client's address. `None` when limits are off."""
        return self._usage(request, who, increment=True)

    def enforce(self, request: HttpRequest, who: str | None = None) -> Usage | None:
        """Count one use, and raise `LimitExceeded` if it is one too many."""
        if (usage := self.spend(request, who)) and usage.exceeded:
            raise LimitExceeded(usage)
        return usage

    def peek(self, request: HttpRequest, who: str | None = None) -> Usage | None:
        return self._usage(request, who, increment=False)

    def _usage(self, request: HttpRequest, who: str | None, increment: bool) -> Usage | None:
        key = who or client_network(request)
        usage = get_usage(
            request, self.name, key=lambda *_: key, rate=self.rate, increment=increment
        )
        return usage and Usage(usage["count"], usage["limit"], max(usage["time_left"], 1))


def client_address(request: HttpRequest) -> str | None:
    """The client's IP address. Only the entries that our own proxies appended are believed."""
    address = request.META.get("REMOTE_ADDR", "")
    if proxies := settings.TRUSTED_PROXY_COUNT:
        forwarded = request.headers.get("X-Forwarded-For", "").split(",")
        if len(forwarded) >= proxies and forwarded[-proxies].strip():
            address = forwarded[-proxies].strip()
    return _parsed(address)


@lru_cache(1024)
def _parsed(entry: str) -> str | None:
    """Some gateways add the client's port."""
    parsed, _is_trusted = IpWare().get_client_ip({"REMOTE_ADDR": entry.partition("%")[0]})
    return parsed and str(getattr(parsed, "ipv4_mapped", None) or parsed)


def client_network(request: HttpRequest) -> str:
    """The address that limits apply to: an IPv6 subscriber holds a whole /64."""
    address = client_address(request) or "unknown"
    return str(ipaddress.ip_network(f"{address}/64", strict=False)) if ":" in address else address

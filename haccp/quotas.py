"""The rate limits: a steady rate, and a burst above it."""

from dataclasses import dataclass

from unpli.core.limits import Limit

WINDOWS = 5


@dataclass(frozen=True)
class Quota:
    """A client may spend `burst` within one window, and five times `rate` over five windows."""

    name: str
    rate: int
    burst: int
    minutes: int = 1

    @property
    def limits(self) -> list[Limit]:
        return [
            Limit(f"haccp-{self.name}", f"{self.burst}/{self.minutes}m"),
            Limit(f"haccp-{self.name}", f"{self.rate * WINDOWS}/{self.minutes * WINDOWS}m"),
        ]


LOGIN = Quota("login", 5, 10)
REGISTER = Quota("register", 3, 5, minutes=5)
ACCEPT_INVITE = Quota("accept-invite", 5, 10)
ACCOUNT_MAIL = Quota("account-mail", 5, 10)
ONBOARDING = Quota("onboarding", 10, 20)
READ_DEPARTMENTS = Quota("read-departments", 100, 200)
WRITE_DEPARTMENTS = Quota("write-departments", 20, 40)
INVITE = Quota("invite", 20, 40)
READINGS = Quota("readings", 1000, 2000)
IMPORTS = Quota("imports", 30, 60)
SOCKETS = Quota("sockets", 10, 20)
OTHER = Quota("other", 500, 1000)

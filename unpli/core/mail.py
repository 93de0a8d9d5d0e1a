"""The one way out for e-mail: after the commit, outside the request, and again if it fails.

Messages wait in memory alone, because they carry tokens that the database holds only as digests.
"""

import logging
import time
from contextvars import copy_context
from threading import Event, Thread
from threading import enumerate as all_threads
from typing import NamedTuple

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

logger = logging.getLogger(__name__)

#: The seconds before each attempt: about as long in all as a reset link lasts.
WAITS = (0.0, 2, 10, 30, 120, 600, 1800)

_stopping = Event()


class Message(NamedTuple):
    recipient: str
    subject: str
    body: str


def send(recipient: str, subject: str, body: str) -> None:
    send_all([Message(recipient, str(subject), str(body))])


def send_all(messages: list[Message]) -> None:
    """In turn, on one thread: a mail server refuses thousands of connections at once."""
    if settings.EMAIL_BACKEND.endswith(("locmem.EmailBackend", "console.EmailBackend")):
        transaction.on_commit(lambda: _unsent(messages), robust=True)  # They never wait.
    else:
        sender = Thread(
            target=copy_context().run, args=(_deliver, messages), name="mail", daemon=True
        )
        transaction.on_commit(sender.start, robust=True)


def finish(seconds: float = 10) -> None:
    """Before the process ends: give each waiting message one last attempt."""
    _stopping.set()
    deadline = time.monotonic() + seconds
    for thread in all_threads():
        if thread.name == "mail":
            thread.join(max(deadline - time.monotonic(), 0))
    _stopping.clear()


def _deliver(messages: list[Message]) -> None:
    for wait in WAITS:
        is_last = _stopping.wait(wait)
        if not (messages := _unsent(messages)) or is_last:
            break
    for message in messages:
        logger.error("Gave up sending the mail “%s”", message.subject)


def _unsent(messages: list[Message]) -> list[Message]:
    return [message for message in messages if not _attempt(*message)]


def _attempt(recipient: str, subject: str, body: str) -> bool:
    """Whether it is done with: sent, or refused in a way that trying again cannot mend."""
    try:
        send_mail(" ".join(subject.split()), body, None, [recipient])
    except OSError as error:  # Every SMTP error is one.
        refusals = getattr(error, "recipients", {}).values()
        code = next((code for code, _words in refusals), getattr(error, "smtp_code", 0))
        if 500 <= code < 600:
            logger.error("The mail “%s” was refused for good, with code %d", subject, code)
            return True
        logger.warning("A mail was not sent: %s %s", type(error).__name__, code or "")
        return False
    return True

"""The one way out for e-mail."""

from django.core.mail import send_mail
from django.db import transaction


def send(recipient: str, subject: str, body: str) -> None:
    """Send once the transaction commits. A mail server's failure is logged, not raised."""
    transaction.on_commit(lambda: send_mail(subject, body, None, [recipient]), robust=True)

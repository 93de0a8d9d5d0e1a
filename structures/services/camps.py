"""Camps, their members and their bookings. Whoever changes a camp holds its lock."""

from collections import Counter
from typing import Any

from rest_framework.exceptions import PermissionDenied

from structures import filters
from structures.models import Camp, Candidate, Member
from structures.services.errors import Refused
from structures.services.structures import find_structure
from structures.slugs import words_of
from tenants.models import Tenant, User
from tenants.writes.turns import lock
from unpli.core.api.errors import Conflict
from unpli.core.slugs import free_slug


def open_camp(camp: Camp, owner: User) -> Camp:
    lock("camp slugs", Tenant.objects.get().pk)  # Two camps must not pick one slug.
    camp.slug = free_slug(words_of(camp.title), Camp.objects.all(), "event")
    camp.save()
    camp.members.create(user=owner, role=Member.Role.OWNER)
    return camp


def camp_for(user: User, camp_id: int, role: str, lock: bool = False) -> Camp:
    """The camp, if `user` has at least that role in it. An unknown one is refused alike.

    The role is read after the lock is taken, so a member just removed is already out.
    """
    camps = Camp.objects.filter(pk=camp_id)
    camp = (camps.select_for_update(no_key=True) if lock else camps).first()
    member = camp.members.filter(user=user).first() if camp else None
    if camp is None or member is None:
        raise PermissionDenied("Not a member")
    if not member.is_at_least(role):
        raise PermissionDenied("Insufficient role")
    return camp


def change_role(member: Member, role: str) -> None:
    if role != Member.Role.OWNER:
        _require_another_owner(member)
    member.role = role
    member.save()


def remove_member(member: Member) -> None:
    """What was assigned to them is then assigned to nobody."""
    _require_another_owner(member)
    for rows in (member.camp.candidates, member.camp.tasks):
        rows.filter(assignee=member.user).update(assignee=None)
    member.delete()


def _require_another_owner(member: Member) -> None:
    if not member.camp.members.filter(role=Member.Role.OWNER).exclude(pk=member.pk).exists():
        raise Refused("The event must keep at least one owner")


def require_free(candidate: Candidate) -> None:
    """Refuse a double booking. The structure stays locked, so that rivals are decided in turn."""
    candidate.camp.require_bookable()
    structure = find_structure(lock=True, pk=candidate.structure_id)
    if filters.rival_bookings(candidate.camp).filter(structure=structure).exists():
        raise Conflict("The structure is already confirmed for another event on these dates")


def release(booking: Candidate) -> None:
    booking.status = Candidate.Status.UNAVAILABLE
    booking.save()


def summary(camp: Camp) -> dict[str, Any]:
    counts = Counter(camp.candidates.values_list("status", flat=True))
    booked = filters.bookings().filter(camp=camp).values("structure")
    return {
        "status_counts": {status: counts[status] for status in Candidate.Status.values},
        "has_conflicts": filters.rival_bookings(camp).filter(structure__in=booked).exists(),
    }

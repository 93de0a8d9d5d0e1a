"""A person in kitchens. When they are erased, a register keeps the name that it needs, no more."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.dispatch import receiver

from haccp.errors import LastAdmin
from haccp.models import Amendment, Company, PlanVersion, Presence, SecurityEvent, StaffMember
from haccp.services import admins, organisation
from haccp.vocabularies import StaffRole
from tenants.models import AuditEntry, User
from tenants.personal_data import Erasure, person_erasing
from tenants.persons import FORMER_USER, Person, person_sought, values_in_trail

ANONYMOUS = dict(zip(("first_name", "last_name"), FORMER_USER.split(), strict=True))
LAST_ADMIN = (
    "They are the only administrator of “%s” who can sign in. First make another member of its "
    "staff an administrator, in /cucina or in the back office (someone new must accept the "
    "invite); or, if the kitchen has closed, deactivate the company in the back office."
)


@receiver(person_sought)
def _find(person: Person, **kwargs: Any) -> None:
    theirs = Q(user=None, email__in=person.addresses)
    theirs |= Q(user=person.user) if person.user else Q()
    states: list[Any] = list(StaffMember.objects.filter(theirs).values())
    # An invite that was withdrawn is left only in the audit trail and the plan's versions.
    deletions = AuditEntry.objects.filter(table=StaffMember._meta.db_table, after__isnull=True)
    deleted = deletions.filter(before__email__in=sorted(person.addresses))
    states += deleted.values_list("before", flat=True)
    ids = person.own_rows[StaffMember] = {UUID(str(row["id"])) for row in states}
    for row in (*states, *values_in_trail(StaffMember, ids)):
        person.names.add(f"{row['first_name']} {row['last_name']}".strip())
        person.companies.add(UUID(str(row["company_id"])))
    if person.user:  # A tenant's admin signs in a kitchen without being on its staff.
        acts = AuditEntry.objects.filter(user_uuid=person.user.uuid).exclude(company_id=None)
        person.companies.update(filter(None, acts.values_list("company_id", flat=True).distinct()))


@receiver(person_erasing)
def _erase(person: Person, erasure: Erasure, **kwargs: Any) -> None:
    if user := person.user:
        _require_other_admins(user)
        events = SecurityEvent.objects.filter(user_uuid=user.uuid)
        events.update(email=erasure.email, ip_address=None)
        Presence.objects.filter(user_uuid=user.uuid).delete()
    for address in person.addresses:
        Company.objects.filter(email__iexact=address).update(email="")
    for pk in person.own_rows[StaffMember]:
        _erase_member(pk, erasure)


def _require_other_admins(user: User) -> None:
    posts = StaffMember.objects.filter(user=user, role=StaffRole.ADMIN, is_active=True)
    for post in posts.filter(user__is_active=True, company__is_active=True):
        try:
            admins.require_another(post.company_id, besides=post.pk)
        except LastAdmin:
            raise ValidationError(LAST_ADMIN % post.company) from None


def _erase_member(pk: UUID, erasure: Erasure) -> None:
    """The name stays only if they joined: whoever did not has signed nothing."""
    member = StaffMember.objects.filter(pk=pk).first()
    versions = PlanVersion.objects.filter(subject_id=pk, data__isnull=False)
    keeps_name = member and (member.joined_at or member.user_id)
    values = {"email": f"former-{pk.hex}@erased.invalid", "phone": "", "notes": ""}
    if not keeps_name:
        values |= ANONYMOUS
        for version in versions:
            versions.filter(pk=version.pk).update(data=(version.data or {}) | ANONYMOUS)
        for amendment in Amendment.objects.filter(subject_id=pk):
            amendment.subject_name = FORMER_USER
            amendment.save()
            erasure.overwrite(Amendment, amendment.pk, {"subject_name": FORMER_USER})
    erasure.overwrite(StaffMember, pk, values)
    if member:
        vars(member).update(values, is_active=False)
        organisation.save(member)
    if keeps_name:
        erasure.kept += [StaffMember.objects.filter(pk=pk), versions.all()]

"""The federation's list of Pro Loco, read from a sheet, with an account for each manager."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from tenants.models import Domain, Role, Tenant, User
from tenants.profiles import place_of
from tenants.scoping import all_tenants, current_scope
from tenants.writes import write_batch
from tenants.writes.turns import lock
from unpli.core import comuni
from unpli.core.slugs import numbered, slug_of
from unpli.core.tables import Column, Report, Row, cells, limits, read_table, synonyms, write_xlsx
from unpli.core.tables.importing import ImportOptions

_MANAGERS = ("referente", "responsabile", "presidente", "gestore", "manager")
_MAILS = ("email", "e-mail", "mail", "indirizzo email", "posta elettronica")


def _column(field: str, label: Any, headings: Sequence[str], length: int, **more: Any) -> Column:
    return Column(field, headings, label=label, max_length=length, **more)


COLUMNS = (
    _column(
        "name",
        _("name"),
        synonyms("pro loco, denominazione, ragione sociale, associazione, nome associazione, nome"),
        255,
        required=True,
    ),
    _column("city", _("town"), synonyms("comune, città, town, comune sede, paese, località"), 255),
    _column("province", _("province"), synonyms("provincia, prov, pr, sigla provincia"), 100),
    _column("region", _("region"), synonyms("regione"), 100),
    _column("description", _("description"), synonyms("descrizione, presentazione"), 5000),
    _column("email", _("e-mail"), _MAILS, 254, parse=cells.email),
    _column("phone", _("phone"), synonyms("telefono, tel, cellulare"), 50, parse=cells.code),
    _column(
        "website",
        _("website"),
        synonyms("sito web, sito, sito internet, url"),
        500,
        parse=cells.url,
    ),
    _column(
        "manager_name",
        pgettext_lazy("of a Pro Loco", "manager"),
        [f"{lead}{who}" for who in _MANAGERS for lead in ("", "nome e cognome ", "nome ")],
        200,
    ),
    _column("manager_surname", _("manager's surname"), [f"cognome {who}" for who in _MANAGERS], 54),
    _column(
        "manager_email",
        _("manager's e-mail"),
        [f"{mail} {who}" for who in (*_MANAGERS, "manager's") for mail in _MAILS],
        254,
        parse=cells.email,
    ),
)
PROFILE = ("description", "email", "phone", "website")
WRITTEN = ("city", "province", "region", *PROFILE, "updated_at")


@dataclass
class DomainReport(Report):
    #: How many managers get an invitation.
    invited: int = 0


def empty_sheet() -> bytes:
    shown = (each for each in COLUMNS if each.field not in ("region", "manager_surname"))
    return write_xlsx({"Pro Loco": [[capfirst(str(column.label)) for column in shown]]})


def import_domains(
    source: limits.Source, options: ImportOptions, invite: Callable[[list[User]], None]
) -> DomainReport:
    """Into the scope's tenant. An empty cell changes nothing, and nobody is invited twice."""
    report = DomainReport()
    table = read_table(
        source, COLUMNS, overrides=options.overrides, filler=("pro", "loco"), report=report
    )
    if "manager_email" not in table.headings:
        report.warn(None, None, gettext("No column has the managers' e-mail: nobody is invited."))
    if options.dry_run:
        Plan(table.rows, report)
        return report
    with write_batch():
        lock("domain sheets", current_scope().tenant_id)  # No writer of content need wait.
        plan = Plan(table.rows, report)
        if not (options.strict and report.errors):
            plan.write()
            invite(plan.invited)
            report.saved = True
    return report


def _key(name: str) -> str:
    return comuni.name_key(name) or name


class Plan:
    """What the rows would change. A Pro Loco is known by its name and its town."""

    def __init__(self, rows: list[Row], report: DomainReport) -> None:
        self.tenant, self.report = Tenant.objects.get(), report
        self.by_name: dict[str, list[Domain]] = defaultdict(list)
        self.slugs: set[str] = set()
        for domain in Domain.objects.order_by("pk"):
            domain.tenant = self.tenant
            self._remember(domain)
        emails = [row["manager_email"].lower() for row in rows if "manager_email" in row]
        with all_tenants():
            self.accounts = User.objects.in_bulk(emails, field_name="email")
        #: The line that each Pro Loco was read from, by its slug.
        self.lines: dict[str, int] = {}
        self.new: list[Domain] = []
        self.changed: list[Domain] = []
        self.invited: list[User] = []
        self.promoted: list[int] = []
        for row in rows:
            self._read(row)
        report.invited = len(self.invited)

    def _remember(self, domain: Domain) -> None:
        self.by_name[_key(domain.name)].append(domain)
        self.slugs.add(domain.slug)

    def _read(self, row: Row) -> None:
        try:
            place = place_of(*(row.get(name, "") for name in ("city", "province", "region")))
        except ValidationError as error:
            row.skip("province" if "province" in row.table.headings else "city", error.messages[0])
            return
        values = {name: row[name] for name in PROFILE if name in row}
        values |= {name: value for name, value in place.items() if value}
        name = " ".join(row["name"].split())
        found = self._namesakes(name, values)
        if len(found) > 1:
            row.skip("name", gettext("Several Pro Loco have this name: give its town."))
            return
        domain = found[0] if found else self._new(name, place["city"])
        if line := self.lines.get(domain.slug):
            row.skip("name", gettext("Line %d has the same Pro Loco.") % line)
            return
        self.lines[domain.slug] = row.line
        if place["city"] and not comuni.named(place["city"]):
            row.warn("city", gettext("It is not in the list of comuni, and is kept as typed."))
        for field in PROFILE:  # Its manager may have typed it.
            if (stored := getattr(domain, field)) and values.get(field, stored) != stored:
                row.warn(field, gettext("It replaces “%s”.") % Truncator(stored).chars(60))
        differs = any(getattr(domain, name) != value for name, value in values.items())
        vars(domain).update(values, updated_at=timezone.now())
        has_new_manager = self._read_manager(row, domain)
        if not found:
            self.report.created += 1
        elif differs or has_new_manager:
            self.report.updated += 1
            self.changed += [domain] * differs
        else:
            self.report.unchanged += 1

    def _namesakes(self, name: str, values: dict[str, Any]) -> list[Domain]:
        """Those that the row does not contradict, and the ones in its very town if there are."""
        given = {each: _key(values[each]) for each in ("city", "province") if each in values}
        possible = [
            domain
            for domain in self.by_name[_key(name)]
            if all(_key(getattr(domain, each)) in ("", key) for each, key in given.items())
        ]
        return [domain for domain in possible if domain.city and "city" in given] or possible

    def _new(self, name: str, city: str) -> Domain:
        if (stem := slug_of(name, "domain")) in self.slugs:
            stem = slug_of(f"{name} {city}", "domain")
        domain = Domain(tenant=self.tenant, name=name, slug=numbered(stem, self.slugs))
        self._remember(domain)
        self.new.append(domain)
        return domain

    def _read_manager(self, row: Row, domain: Domain) -> bool:
        name = " ".join(filter(None, map(row.get, ("manager_name", "manager_surname"))))
        if not (email := row.get("manager_email", "").lower()):
            if "manager_email" in row.table.headings and "manager_email" not in row.unreadable:
                row.warn("manager_email", gettext("With no address, nobody is invited."))
            return False
        account = self.accounts.get(email)
        if not domain.is_active:
            row.warn("manager_email", gettext("The Pro Loco is not active: nobody is invited."))
        elif account is None:
            account = self.accounts[email] = User(
                tenant=self.tenant, domain=domain, name=name or domain.name, email=email
            )
            account.manages_domain = True
            account.set_unusable_password()
            self.invited.append(account)
            return True
        elif not domain.pk or (account.domain_id, account.role) != (domain.pk, Role.USER):
            message = gettext("This address has another account, so it is not made the manager.")
            row.warn("manager_email", message)
        elif not account.manages_domain:
            self.promoted.append(account.pk)
            return True
        return False

    def write(self) -> None:
        Domain.objects.bulk_create(self.new, batch_size=500)
        Domain.objects.bulk_update(self.changed, WRITTEN, batch_size=50)
        User.objects.bulk_create(self.invited, batch_size=500)
        User.objects.filter(pk__among=self.promoted).update(manages_domain=True)

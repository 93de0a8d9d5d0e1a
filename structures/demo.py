"""The demo's lodgings, all invented, and a summer camp that is choosing among them."""

from datetime import date
from io import BytesIO

from django.utils import timezone

from structures.models import Camp, Candidate, Member, Structure, Task, Unit
from structures.services.camps import open_camp
from structures.services.quotes import draft_quote
from structures.tables.importer import import_structures
from tenants.demo import Demo
from tenants.models import Role, User
from unpli.core.tables.importing import ImportOptions

LODGINGS = """\
name|type|province|address|lat|lon|seasons|units|min|max|model|amount|deposit|tassa|utenze
Casa dei Larici|house|BS|Via delle Baite 4, Vezza d'Oglio|46.2391|10.3972|summer, winter|LC, EG|15|48|per_person_night|11|200|1|
Base del Lambro|mixed|MB|Via dei Mulini 9, Carate Brianza|45.6812|9.2431|all|ALL|10|80|per_person_day|6.5|100||
Prato delle Querce|land|LC|Località Pianezzo, Barzio|45.9455|9.4681|spring, summer|EG, RS|20|120|per_person_night|3.5||0.5|
Cascina del Gelso|house|MB|Via della Cascina 2, Besana in Brianza|45.7019|9.2874|autumn, winter, spring|LC|12|30|per_person_day|9|||5
Rifugio del Passo|house|SO|Strada del Passo 31, Aprica|46.1527|10.1519|summer|EG, RS|8|24|forfait|1400|300|1.2|90
Campo sul Lago|land|BS|Via del Lido 15, Idro|45.7389|10.4712|summer|ALL|20|150|per_person_day|4|150|0.8|
"""  # noqa: E501


def seed(demo: Demo) -> None:
    if not Structure.objects.exists():
        import_structures(BytesIO(LODGINGS.encode()), ImportOptions())
    leader = demo.user("capo@scout.unpli.test", "Capo reparto", Role.GUEST)
    deputy = demo.user("aiuto@scout.unpli.test", "Aiuto capo reparto", Role.GUEST)
    if not Camp.objects.exists():
        _plan_summer_camp(leader, deputy)


def _plan_summer_camp(leader: User, deputy: User) -> None:
    year = timezone.localdate().year + 1
    camp = Camp(
        title="Campo estivo di reparto",
        branch=Unit.EG,
        start_date=date(year, 7, 18),
        end_date=date(year, 7, 28),
        eg=28,
        leaders=5,
        budget_total=2500,
        status=Camp.Status.PLANNING,
    )
    open_camp(camp, leader)
    camp.members.create(user=deputy, role=Member.Role.COLLAB)
    statuses = {
        "campo-sul-lago": Candidate.Status.CONFIRMED,
        "prato-delle-querce": Candidate.Status.AVAILABLE,
        "casa-dei-larici": Candidate.Status.CONTACTING,
    }
    for structure in Structure.objects.filter(slug__in=statuses).order_by("pk"):
        status = statuses[structure.slug]
        camp.candidates.create(structure=structure, status=status, assignee=deputy)
        draft_quote(camp, structure, {}).save()
        if status == Candidate.Status.CONTACTING:
            camp.tasks.create(
                structure=structure,
                assignee=deputy,
                status=Task.Status.IN_PROGRESS,
                notes="Chiedere se si possono montare le tende nel prato.",
            )

from structures.models.camps import Camp, Candidate, Member, Task
from structures.models.quotes import Quote
from structures.models.structures import Availability, CostOption, Season, Structure, Unit

__all__ = [
    "Availability",
    "Camp",
    "Candidate",
    "CostOption",
    "Member",
    "Quote",
    "Season",
    "Structure",
    "Task",
    "Unit",
]

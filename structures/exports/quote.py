"""A saved quote as a workbook and as a page to print. Both are in Italian, whoever asks."""

from dataclasses import dataclass
from decimal import Decimal

from django.template.loader import render_to_string
from django.utils import timezone, translation

from structures import pricing
from structures.models import Quote
from unpli.core.tables import write_xlsx

GROUPS = {"lc": "L/C", "eg": "E/G", "rs": "R/S", "leaders": "capi"}
SCENARIOS = {"best": "Ottimistico", "realistic": "Realistico", "worst": "Prudente"}
#: What a line's quantity is the product of: the word for one, and for any other number.
FACTORS = {
    "people": ("persona", "persone"),
    "taxable_people": ("persona", "persone"),
    "days": ("giorno", "giorni"),
    "nights": ("notte", "notti"),
}
HEADINGS = ("Voce", "Calcolo", "Quantità", "Prezzo", "Importo")


@dataclass(frozen=True)
class Sheet:
    """What both forms show."""

    title: str
    facts: list[tuple[str, str]]
    lines: list[tuple[str, str, int, Decimal, Decimal]]
    parts: list[tuple[str, Decimal]]
    total: Decimal
    asides: list[tuple[str, Decimal]]
    scenarios: list[tuple[str, Decimal]]


def quote_page(quote: Quote) -> str:
    context = {
        "sheet": _sheet(quote),
        "headings": HEADINGS,
        "currency": "€" if quote.currency == "EUR" else quote.currency,
        "chosen": SCENARIOS[quote.scenario],
    }
    with translation.override("it"):
        return render_to_string("structures/quote.html", context)


def quote_workbook(quote: Quote) -> bytes:
    sheet = _sheet(quote)
    sums = [*sheet.parts, ("Totale", sheet.total), *sheet.asides]
    scenarios = [(f"Scenario {name.lower()}", amount) for name, amount in sheet.scenarios]
    rows = [
        ["Preventivo", sheet.title],
        *sheet.facts,
        ["Valuta", quote.currency],
        [],
        HEADINGS,
        *sheet.lines,
        [],
        *([label, None, None, None, amount] for label, amount in sums),
        [],
        *([label, None, None, None, amount] for label, amount in scenarios),
    ]
    return write_xlsx({"Preventivo": rows})


def _sheet(quote: Quote) -> Sheet:
    totals = {name: Decimal(amount) for name, amount in quote.totals.items()}
    asides = [
        ("Quota a persona", quote.cost_per_person),
        ("Caparra (non compresa nel totale)", totals["deposit"]),
    ]
    return Sheet(
        title=f"n. {quote.pk} del {timezone.localdate(quote.created_at):%d/%m/%Y}",
        facts=_facts(quote),
        lines=[
            (
                line["description"],
                "fuori dal totale"
                if line["type"] == "deposit"
                else " × ".join(_counted(line["metadata"])),
                line["quantity"],
                Decimal(line["unit_amount"]),
                Decimal(line["total"]),
            )
            for line in quote.breakdown
        ],
        parts=[
            ("Soggiorno", totals["subtotal"]),
            (pricing.DESCRIPTIONS["utilities"], totals["utilities"]),
            (pricing.DESCRIPTIONS["city_tax"], totals["city_tax"]),
        ],
        total=totals["total"],
        asides=[(label, amount) for label, amount in asides if amount],
        scenarios=[(SCENARIOS[name], amount) for name, amount in quote.scenarios.items()],
    )


def _facts(quote: Quote) -> list[tuple[str, str]]:
    inputs, structure = quote.inputs, quote.structure
    counts = inputs["participants"]
    groups = ", ".join(f"{counts[group]} {name}" for group, name in GROUPS.items() if counts[group])
    facts = {
        "Evento": quote.camp.title,
        "Date": f"dal {quote.start_date:%d/%m/%Y} al {quote.end_date:%d/%m/%Y}",
        "Struttura": structure.name,
        "Indirizzo": structure.address,
        "Provincia": structure.province,
        "Durata conteggiata": ", ".join(_counted({n: inputs[n] for n in ("days", "nights")})),
        "Partecipanti": f"{inputs['people_total']} ({groups})" if groups else "0",
        "Scenario": SCENARIOS[quote.scenario],
    }
    return [(label, text) for label, text in facts.items() if text]


def _counted(factors: dict[str, int]) -> list[str]:
    return [
        f"{factors[name]} {words[factors[name] != 1]}"
        for name, words in FACTORS.items()
        if name in factors
    ]

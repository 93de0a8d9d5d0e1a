"""The headings that a file of structures may have."""

from structures.tables import cells
from unpli.core.tables import Column, coordinates, synonyms
from unpli.core.tables import cells as plain

#: Words that may pad a heading, as in `nome della struttura`.
FILLER = synonyms(
    "struttura, strutture, ricettiva, esercizio, structure, property, lodging, in, euro, eur, "
    "n, nr, num, numero, tot, totale, totali, total, disponibili, ammesse, wgs84, wgs, 84"
)

#: Words with which a map's export says what point of a place it gives: `CenterLat`.
_POINT = "(?:cent(?:er|re|ro|roide?)|punto|point|marker|mappa|map|posizione|position|decimale?)"


def _axis_pattern(names: str) -> str:
    return rf"^{_POINT}[\W_]*(?:{names})$|^(?:{names})[\W_]*(?:del(?:la)? )?{_POINT}$"


COLUMNS = [
    Column("slug", parse=cells.slug, max_length=255),
    Column(
        "alt_id",
        synonyms(
            "id, codice, cod, code, identificativo, identifier, id esterno, external id, cin, cir, "
            "codice identificativo, codice regionale, codice cin, codice cir, uuid"
        ),
        plain.code,
        max_length=255,
    ),
    Column(
        "name",
        synonyms(
            "nome, denominazione, denom, nome casa, nome base, insegna, titolo, title, struttura, "
            "struttura ricettiva, structure, esercizio, base scout, casa scout, casa, base, "
            "nominativo, property, lodging, accommodation, alloggio, ragione sociale"
        ),
        required=True,
        max_length=255,
    ),
    Column(
        "type",
        synonyms(
            "tipo, tipologia, tipol, kind, genere, classificazione, classification, categoria, "
            "category, macrotipologia"
        ),
        cells.structure_type,
    ),
    Column(
        "province",
        synonyms(
            "sigla provincia, sigla prov, sigla, provincia, prov, pr, pv, province code, "
            "nome provincia, denominazione provincia, county"
        ),
        cells.province,
    ),
    Column(
        "address",
        synonyms(
            "indirizzo, indirizzo completo, ind, indir, via, via piazza, via e numero civico, "
            "ubicazione, street, street address, full address"
        ),
        max_length=600,
    ),
    Column(
        "street_number",
        synonyms("civico, numero civico, civ, house number"),
        plain.code,
        max_length=20,
    ),
    Column(
        "hamlet", synonyms("località, frazione, loc, locality, village"), many=True, max_length=150
    ),
    Column("postcode", synonyms("cap, codice postale, zip, zip code, postal code"), plain.postcode),
    Column(
        "town",
        synonyms(
            "comune, nome comune, denominazione comune, città, paese, city, municipality, luogo"
        ),
        max_length=150,
    ),
    Column(
        "latitude",
        synonyms("latitudine, lat, geo y, geo lat, coord y, coordinata y, gps lat, y"),
        coordinates.latitude,
        pattern=_axis_pattern("lat|latitude|latitudine"),
    ),
    Column(
        "longitude",
        synonyms("longitudine, lon, lng, long, geo x, geo lon, coord x, coordinata x, gps lon, x"),
        coordinates.longitude,
        pattern=_axis_pattern("lon|lng|long|longitude|longitudine"),
    ),
    Column(
        "point",
        synonyms(
            "coordinate, coordinates, coordinate gps, gps, lat lon, lat long, lat lng, posizione, "
            "gps coordinates, location, geolocalizzazione, geometry, geom, wkt"
        ),
        coordinates.point,
    ),
    Column(
        "seasons",
        synonyms(
            "stagioni, stagione, season, stagionalità, apertura, periodo, periodo apertura, "
            "disponibilità, availability, opening, open, opening season, opening period"
        ),
        cells.seasons,
    ),
    Column(
        "units",
        synonyms(
            "branche, branca, unità, unit, branches, branch, adatta a, adatto a, suitable for"
        ),
        cells.units,
    ),
    Column(
        "capacity_min",
        synonyms(
            "capienza minima, capienza min, capacità minima, posti min, posti minimi, min persone, "
            "minimo persone, minimo, min, minimum capacity, min people, min guests"
        ),
        cells.capacity,
    ),
    Column(
        "capacity_max",
        synonyms(
            "capienza massima, capienza max, capienza, capacità massima, capacità ricettiva, "
            "capacità, posti letto, posti max, posti, letti, pl, max persone, massimo persone, "
            "massimo, max, maximum capacity, capacity, max people, max guests, beds, sleeps"
        ),
        cells.capacity,
    ),
    Column(
        "model",
        synonyms(
            "modello, modello costo, tipo prezzo, tipo tariffa, tipo costo, tariffazione, "
            "cost model, price model, pricing model, price type, charged"
        ),
        cells.basis,
    ),
    Column(
        "amount",
        synonyms("prezzo, costo, tariffa, importo, quota, contributo, price, cost, rate, fee"),
        plain.number,
        pattern=r"^(?!.*(tipo|type|band|fascia|not[ae]s?\b|pulizi|clean|utenz|riscald))"
        r"((prezzo|costo|tariffa|quota|contributo|price|cost|rate|forfait)(\b|_)"
        r"|(€|euro?)\W.*(nott|giorn|night|day))",
    ),
    Column("currency", synonyms("valuta, divisa, moneta"), cells.currency),
    Column(
        "deposit",
        synonyms(
            "caparra, caparra confirmatoria, cauzione, deposito cauzionale, acconto, deposito, "
            "anticipo, security deposit, down payment"
        ),
        plain.number,
    ),
    Column(
        "city_tax_per_night",
        synonyms("tassa soggiorno, imposta soggiorno, tassa, city tax, tourist tax"),
        plain.number,
        pattern=r"(tassa|imposta).*soggiorno|(city|tourist).tax",
    ),
    Column(
        "utilities_flat",
        synonyms("utenze, servizi utenze, forfait utenze, costo utenze, consumi, spese, utilities"),
        plain.number,
    ),
    Column("age_rules", parse=plain.json),
    # For a structure whose rows differ too much for the columns above.
    Column("availabilities", parse=plain.json),
    Column("cost_options", parse=plain.json),
]

"""What Italian open data and volunteers' sheets call each field, the likeliest first."""

from unpli.core.tables import synonyms

#: Words that may pad any heading, as in `comune sede` or `numero di telefono`.
FILLER = (
    "sede, principale, ubicazione, indirizzo, address, geolocation, n, nr, nro, num, numero, tot, "
    "totale, totali, total, wgs84, wgs, 84, epsg, 4326, gps, geo, decimale, decimali, gradi, "
    "value, valore, text, testo, fields, properties, attributes, poi, ufficiale, pubblico"
)
#: The objects of a JSON or XML record whose members are its place, as in `venue.city`.
PLACE_OBJECTS = synonyms(
    "venue, venues, location, locations, luogo, place, sede, dove, address, indirizzo, geo, "
    "position, posizione, coordinate, coordinates, geolocation, gps, localizzazione, ubicazione"
)
ITALIAN = synonyms("it, ita, italiano, italiana, italian")
ENGLISH = synonyms("en, eng, inglese, in inglese, english, uk")

COMMON = {
    "alt_id": "id, uid, uuid, identificativo, identificatore, identifier, codice, cod, code, "
    "codice identificativo, codice univoco, id univoco, id esterno, external id, id scheda, "
    "codice scheda, codice regionale, cod reg, osm id, identificatore in openstreetmap, "
    "cidentificatore in openstreetmap",
    "name": "nome, denominazione, titolo, title, denom, denominaz, cnome, intitolazione, "
    "nominativo, label, etichetta, nom, titel",
    "description": "descrizione, descriz, descr, desc, descrizione estesa, descrizione lunga, "
    "descrizione completa, descrizione dettagliata, long description, presentazione, testo, "
    "contenuto, content, body, dettagli, dettaglio, details, beschreibung",
    "abstract": "sommario, descrizione breve, breve descrizione, descrizione sintetica, "
    "short description, summary, sintesi, riassunto, sottotitolo, subtitle, in breve, excerpt",
    "categories": "categoria, categorie, category, tipologia, tipologie, tipo, type, tipol, "
    "genere, categoria prevalente, tipologia prevalente, macrocategoria, macrotipologia, "
    "sottocategoria, sottotipologia, sottotipo, tipologia secondaria, categoria secondaria, "
    "descrizione categoria, descrizione tipologia, desc categoria, desc tipologia, desc tipo, "
    "nome categoria, nome tipologia, classificazione, qualifica, ctipo, kind",
    "tags": "tag, parole chiave, parola chiave, keywords, keyword, etichette, temi, tema, "
    "tematica, tematiche, argomenti, argomento, topics",
    "status": "stato, stato pubblicazione, pubblicato, published",
    "data_source": "fonte, fonte dati, source",
    "license": "licenza, licence",
    "issue_datetime": "data pubblicazione",
    "more_info": "note, nota, notes, informazioni, info, altre informazioni, informazioni utili, "
    "ulteriori informazioni, maggiori informazioni, annotazioni, osservazioni, cnote",
    "available_services": "servizi, servizi offerti, servizi disponibili, servizi generali, "
    "services, dotazioni, amenities, facilities",
    "service": "wifi, wi-fi, parcheggio, parcheggio riservato, garage, piscina, piscina coperta, "
    "ascensore, aria condizionata, animali ammessi, animali, sauna, fitness, palestra, solarium, "
    "centro benessere, sala conferenze, sala congressi, giochi per bimbi, parco giochi, giardino, "
    "ristorante, bar, bookshop, caffetteria, guardaroba, audioguide, visite guidate, asporto, "
    "consegna a domicilio, dehors, somministrazione, somminis",
    "acknowledgements": "riconoscimenti, premi, certificazioni, awards",
    "ratings": "valutazione, valutazioni, rating",
    "opening_times": "orari, orario, orari apertura, orario apertura, apertura, opening hours, "
    "hours, orari visita, orario visita, giorni e orari, giorni apertura, periodo apertura",
    "accessibility": "accessibilita, accesso disabili, accesso ai disabili, accessibile, disabili, "
    "accessibilita disabili, accessibile ai disabili, idoneita disabili, wheelchair",
    "price_info": "prezzo, prezzi, costo, costi, ingresso, biglietto, biglietti, tariffa, tariffe, "
    "costo biglietto, prezzo biglietto, biglietto intero, costo ingresso, quota partecipazione, "
    "price, prices, cost, admission, tickets",
    "capacity": "capienza, posti, capacita, posti a sedere, max partecipanti",
    # The place
    "venue": "luogo, nome luogo, denominazione luogo, luogo svolgimento, sede, nome sede, dove, "
    "location, location name, venue name, place, presso, posto, ritrovo, luogo ritrovo, "
    "punto ritrovo, luogo esatto, struttura, spazio, sala, where, ort",
    "street_type": "toponimo, tipo via, tipologia via, tipo strada, dug, sedime, particella "
    "toponomastica, specie, tipo indirizzo, qualificatore",
    "street": "indirizzo, address, via, via piazza, indirizzo completo, street address, nome via, "
    "descrizione via, desc via, denominazione via, denominazione strada, strada, ubicazione, "
    "indir, ind, via e numero civico, indirizzo e civico, addr street, full address, cindirizzo, "
    "sede operativa, adresse",
    "street_number": "civico, numero civico, n civico, num civico, nr civico, civ, n civ, nciv, "
    "house number, addr housenumber",
    "hamlet": "frazione, fraz, frazione localita, borgata, quartiere",
    "city": "comune, citta, nome comune, denominazione comune, descrizione comune, desc comune, "
    "des comune, denom comune, comune descrizione, town, municipality, addr city, ccomune, "
    "comuni, paese, gemeinde, comune frazione, comune localita, address locality, stadt",
    "province": "provincia, prov, sigla provincia, sigla prov, pr, pv, sigla, nome provincia, "
    "denominazione provincia, descrizione provincia, desc provincia, cprovincia, stateprovince",
    "zip_code": "cap, codice postale, codice avviamento postale, zip, postcode, postal code, "
    "addr postcode, plz",
    "region": "regione, nome regione, denominazione regione, cregione",
    "country": "nazione, stato, nation",
    "latitude": "lat, latitudine, geo y, coord y, y coord, coordinata y, coordinate y, coordy, "
    "lat y, y lat, latit, lt, clatitudine, point y, location lat, location latitude, "
    "coordinate lat, coordinate latitudine, latitudine nord, y",
    "longitude": "lon, lng, long, longitudine, geo x, coord x, x coord, coordinata x, "
    "coordinate x, coordx, long x, lon x, longit, lg, clongitudine, point x, location lon, "
    "location lng, location longitude, coordinate lon, coordinate lng, coordinate longitudine, "
    "longitudine est, x",
    "point": "coordinate, coordinates, coordinate geografiche, coord, coords, lat lon, lat long, "
    "lat lng, latitudine longitudine, geolocalizzazione, georeferenziazione, geolocation, gps, "
    "geo, geo point, geo point 2d, posizione, position, location, localizzazione, geometry, "
    "geometria, geom, the geom, wkt, wkt geom, punto",
    "altitude": "altitudine, elevation, ele, quota slm, altezza slm",
    # Contacts and pictures
    "phone": "telefono, tel, telefoni, cellulare, cell, cel, telefono fisso, telefono cellulare, "
    "recapito telefonico, recapiti telefonici, contatto telefonico, tel fax, telef, telephone, "
    "phone number, mobile, whatsapp, infoline, contact phone, telefono referente, telefon",
    "email": "e-mail, mail, posta elettronica, pec, contact email, email contatto, email referente",
    "website": "sito, sito web, web, url, sito internet, www, link, internet, homepage, "
    "pagina web, url sito, link sito, web site, site, contact website, facebook, instagram, "
    "pagina facebook, url scheda, link scheda, permalink, programma, link programma, info, "
    "maggiori informazioni",
    "fax": "telefax",
    "contact_name": "referente, nome referente, persona di riferimento, responsabile, "
    "contact person",
    "contacts": "contatti, contatto, recapiti, recapito, info e prenotazioni, prenotazioni, "
    "info e contatti, riferimenti",
    "images": "immagine, immagini, foto, image, photo, picture, img, url immagine, link immagine, "
    "url foto, link foto, image url, locandina, copertina, immagine copertina, thumbnail, logo",
    # Dates
    "start_date": "data inizio, data in, dal, inizio, data, date, start, data dal, data da, da, "
    "dt inizio, data ini, data iniziale, data ora inizio, data e ora inizio, data e ora, data ora, "
    "start datetime, start time, date from, from, begin, begin date, dtstart, giorno inizio, "
    "data svolgimento, quando, periodo, periodo svolgimento, giorno, giorni, when, dates, day, "
    "valido dal, datum, beginn",
    "end_date": "data fine, data fin, al, fine, end, data al, data a, a, fino al, dt fine, "
    "data finale, data ora fine, data e ora fine, end datetime, end time, date to, to, dtend, "
    "giorno fine, termine, data termine, data conclusione, valido al, ende",
    "start_time": "ora inizio, ora in, orario inizio, ora, orario, ore, dalle, dalle ore, orari, "
    "ora ini, ora dal, ora da, ora apertura, orario apertura, time, begin time, time from, "
    "inizio, start, ora ritrovo, ora partenza",
    "end_time": "ora fine, orario fine, alle, alle ore, ora fin, ora al, ora a, ora termine, "
    "ora chiusura, orario chiusura, time to, fine, end",
    "month": "mese, month, mese inizio",
    "end_month": "mese fine",
    "year": "anno, anno inizio",
    "repeat": "ricorrenza, ripetizione, si ripete, cadenza, frequenza, periodicita, rrule, "
    "recurrence, frequency, repeats, giorni effettivi, giorni apertura, giorni settimana, "
    "giorni svolgimento, giorni, nei giorni",
    "except_dates": "date escluse, eccetto, tranne, escluso, exdate",
    "cancelled_dates": "date annullate, annullato il",
    # Businesses
    "company_name": "ragione sociale, rag sociale, rag soc, denominazione impresa, impresa, ditta, "
    "azienda, societa, denominazione sociale, company, business name",
    "vat_number": "partita iva, p iva, piva, part iva, vat",
    "fiscal_code": "codice fiscale, cod fiscale, cod fisc, cf, tax code",
    "brands": "marchi, marche trattate, marchio, brand",
    "payment_methods": "pagamenti, metodi pagamento, modalita pagamento, pagamenti accettati",
}

#: Searched in a heading that no synonym matches.
PATTERNS = {
    "name": r"^(denominazione|titolo)[ _-](?!.*(comun|prov|region|via|strad|atl|ent|gest|org|zon))",
    "city": r"^localita'?$|^loc\.?$|^locality$|^(comune|citta)[ _-](?!.*(cod|istat|id|legal|cap))",
    "hamlet": r"^(localita|frazione)|^loc\.?$|^locality$",
    "province": r"^provincia[ _-](?!.*(cod|istat|id|legal))",
    "street": r"^indirizzo[ _-](?!.*(mail|posta|pec|web|internet|sito|url|legal))",
    "latitude": r"^latitud|^lat[ _-]|[ _.-](lat|latitud[a-z]*)$",
    "longitude": r"^longitud|^(lon|lng|long)[ _-](?!desc)|[ _.-](lon|lng|longitud[a-z]*)$",
    "phone": r"^(telefono|tel|cellulare)[ _.-]|[ _.-](telefono|phone)$",
    "email": r"^e-?mail[ _-]|[ _.-]e-?mail$",
    "website": r"^sito[ _-]?(web|internet)[ _-]",
    "street_number": r"civico",
    "altitude": r"^(?!.*comun).*altitud|quota.*s\.?l\.?m",
    "beds": r"posti.?letto|(?<![a-z])letti(?![a-z])",
    "rooms": r"^(?!.*(singol|doppi|bagn|disab|serviz|prezz|lett|accessib|dispon|affitta)).*camere",
    "stars": r"stelle(?!.*michelin)|^classific",
    "cin": r"(?<![a-z])cin(?![a-z])|identificativo.?nazionale",
    "min_duration": r"^(durata|duration|tempo)(?!.*(max|massim|ritorno|backward))",
    "start_date": r"^data[ _-]?inizio[ _-](?!.*(pubbl|iscr|valid))",
    "end_date": r"^data[ _-]?fine[ _-](?!.*(pubbl|iscr|valid))",
}

_BUSINESS = {
    "filler": "esercizio, attivita, impresa, azienda, locale, unita, commerciale, punto, vendita",
    "name": "insegna, nome commerciale, denominazione commerciale",
    "alt_id": "codeserc, cod eserc",
    "categories": "settore, settore merceologico, merceologia, categoria merceologica, "
    "tipologia merceologica, tipo attivita, attivita prevalente, attivita svolta",
}

#: What each resource adds. `nouns` name a record, and so both pad a heading and head its name.
OWN = {
    "events": {
        "nouns": "evento, eventi, manifestazione, iniziativa, sagra, festa, fiera, spettacolo, "
        "appuntamento, mostra, mercato, event, attivita",
        "filler": "manif, svolgimento",
        "last_name": "oggetto, subject, cosa",
        "description": "programma, program, programme",
        "organizer": "organizzatore, organizzatori, nome org, nome organizzatore, organizzazione, "
        "ente organizzatore, soggetto organizzatore, denominazione organizzatore, organizzato da, "
        "a cura di, ente, promotore, ente promotore, associazione, pro loco, organiser",
        "participants": "artisti, ospiti, interpreti, performers",
        "attendees": "visitatori, presenze",
        "target_audience": "destinatari, pubblico, target, rivolto a, audience",
        "scope": "rilevanza, ambito",
    },
    "venues": {
        "nouns": "museo, luogo, istituto, bene, monumento, biblioteca, teatro, attrattore, "
        "attrazione, punto interesse, luogo cultura, struttura, edificio, chiesa, castello, "
        "parco, venue, place, museum",
        "filler": "culturale, musei, sito",
        "last_name": "sede, nome volgare",
        "owner": "proprieta, proprietario, ente proprietario, titolarita, ente titolare, gestore, "
        "ente gestore, ente competente",
        "building_year": "anno costruzione",
        "building_floors": "piani",
        "last_renew_building_year": "anno restauro, anno ristrutturazione",
    },
    "stores": _BUSINESS | {"nouns": "negozio, esercizio, bottega, punto vendita, store, shop"},
    "restaurants": _BUSINESS
    | {
        "nouns": "ristorante, esercizio, locale, trattoria, osteria, agriturismo, restaurant",
        "cuisine": "cucina, tipo cucina, tipologia cucina, specialita",
        "diet": "diete, dieta, menu speciali, diets",
        "award_michelin": "michelin, stelle michelin",
    },
    "accommodations": {
        "nouns": "struttura, struttura ricettiva, esercizio, albergo, hotel, alloggio, "
        "agriturismo, campeggio, rifugio, accommodation, property",
        "filler": "ricettivo, azienda, complessivi, disponibili",
        "name": "insegna",
        "cin": "codice cin, codice identificativo nazionale",
        "alt_id": "cir, codice cir, codeserc, cod eserc, iun",
        "stars": "stelle, classificazione, classifica, categoria, livello classificazione, "
        "classe, star rating, classification, sterne",
        "rooms": "camere, stanze, camere totali, numero camere, n camere, tot camere, "
        "totale camere, totale unita, unita abitative, zimmer",
        "beds": "posti letto, letti, pl, posti, capacita ricettiva, capienza, betten",
        "checkin": "orario check in, ora check in, arrivo",
        "checkout": "orario check out, ora check out, partenza",
    },
    "routes": {
        "nouns": "percorso, itinerario, sentiero, cammino, tappa, tracciato, escursione, "
        "ciclovia, route, trail, track",
        "venue": "partenza, punto partenza, luogo partenza, localita partenza",
        "geometry": "geometria, geom, the geom, wkt, wkt geom, geo shape, shape, traccia",
        "distance": "lunghezza, distanza, km, lunghezza km, distanza km, lunghezza m, "
        "lunghezza metri, chilometri, sviluppo, length, length km, distance km",
        "min_duration": "durata, tempo, tempo percorrenza, durata minima, durata ore, "
        "durata minuti, ore cammino, duration, duration minutes, duration forward, tempo andata",
        "max_duration": "durata massima, tempo massimo",
        "travel_means": "mezzo, mezzi, percorribilita, modalita, mezzo trasporto",
        "direction": "indicazioni, come arrivare, directions",
        "tags": "difficolta, difficulty, difficulty label, grado difficolta, "
        "livello difficolta, cai scale",
    },
}


def headings_of(resource: str, field: str) -> tuple[str, ...]:
    own = OWN[resource]
    groups = [COMMON.get(field), own.get(field)]
    if field == "name":
        # A shop's sign comes before its `denominazione`, which is often the company's.
        groups = [*reversed(groups), own["nouns"], own.get("last_name")]
    return tuple(heading for group in groups if group for heading in synonyms(group))


def filler_of(resource: str) -> list[str]:
    own = OWN[resource]
    return " ".join([FILLER, own["nouns"], own.get("filler", "")]).replace(",", " ").split()

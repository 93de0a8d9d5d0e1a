"""Italy's provinces by name, for the files that spell them out."""

import re

from unpli.core.text import fold

_NAMES = """
AG Agrigento; AL Alessandria; AN Ancona; AO Aosta/Valle d'Aosta; AP Ascoli Piceno; AQ L'Aquila;
AR Arezzo; AT Asti; AV Avellino; BA Bari; BG Bergamo; BI Biella; BL Belluno; BN Benevento;
BO Bologna; BR Brindisi; BS Brescia; BT Barletta-Andria-Trani/BAT;
BZ Bolzano/Bozen/Bolzano-Bozen/Alto Adige; CA Cagliari; CB Campobasso; CE Caserta; CH Chieti;
CL Caltanissetta; CN Cuneo; CO Como; CR Cremona; CS Cosenza; CT Catania; CZ Catanzaro; EN Enna;
FC Forlì-Cesena/Forlì; FE Ferrara; FG Foggia; FI Firenze/Florence; FM Fermo; FR Frosinone;
GE Genova/Genoa; GO Gorizia; GR Grosseto; IM Imperia; IS Isernia; KR Crotone; LC Lecco; LE Lecce;
LI Livorno; LO Lodi; LT Latina; LU Lucca; MB Monza e della Brianza/Monza; MC Macerata; ME Messina;
MI Milano/Milan; MN Mantova/Mantua; MO Modena; MS Massa-Carrara/Massa; MT Matera; NA Napoli/Naples;
NO Novara; NU Nuoro; OR Oristano; PA Palermo; PC Piacenza; PD Padova/Padua; PE Pescara; PG Perugia;
PI Pisa; PN Pordenone; PO Prato; PR Parma; PT Pistoia; PU Pesaro e Urbino/Pesaro; PV Pavia;
PZ Potenza; RA Ravenna; RC Reggio Calabria; RE Reggio Emilia; RG Ragusa; RI Rieti;
RM Roma/Rome/Roma Capitale; RN Rimini; RO Rovigo; SA Salerno; SI Siena; SO Sondrio;
SP La Spezia/Spezia; SR Siracusa; SS Sassari; SU Sud Sardegna; SV Savona; TA Taranto; TE Teramo;
TN Trento/Trentino; TO Torino/Turin; TP Trapani; TR Terni; TS Trieste; TV Treviso; UD Udine;
VA Varese; VB Verbano-Cusio-Ossola/Verbania/VCO; VC Vercelli; VE Venezia/Venice; VI Vicenza;
VR Verona; VT Viterbo; VV Vibo Valentia
"""
_ENTRIES = [entry.split(maxsplit=1) for entry in _NAMES.split(";")]
#: Each code, with its usual name.
PROVINCES = {code: names.partition("/")[0].strip() for code, names in _ENTRIES}
_PADDING = {"provincia", "prov", "autonoma", "citta", "metropolitana", "di", "della", "e", "nell"}


def _key(name: str) -> str:
    return "".join(word for word in re.findall(r"\w+", fold(name)) if word not in _PADDING)


_CODES = {_key(name): code for code, names in _ENTRIES for name in names.split("/")}


def province_code(text: str) -> str | None:
    """`bs`, `Brescia`, `Provincia di Brescia` and `Edolo (BS)` are all `BS`."""
    if match := re.search(r"^([A-Za-z]{2})$|\(([A-Za-z]{2})\)$", text):
        return (match[1] or match[2]).upper()
    return _CODES.get(_key(text))

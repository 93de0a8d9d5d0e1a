"""An E015 feed imports as the records that it shows."""

import pytest

from tests.catalog.samples import event
from tests.catalog.transfer.files import counts, dates_of, load, only, records, refusal
from tests.world import Api

SHEET = """Evento;Data;Ora;Luogo;Via;Comune;Lat;Lon;Categoria;Telefono;Foto;date annullate
Festa;5/6/2027;;Rocca;Via Alta 2;Edolo;46.18;10.333;Sagra;0364 123456;https://a.example/b.jpg;
Cinema;3 e 10 luglio 2027;21-23;Corte;;Edolo;;;;;;
Mercato;ogni lunedì di luglio 2027;20.30-1;;;Sonico;;;;;;12/7/2027
Antiquariato;ogni ultima domenica del mese dal 1/5/2027;9-18;Piazza;;Edolo;;;;;;
"""
ANOTHERS = """<ns2:Events xmlns:ns2="http://www.e015.expo2015.org/schema/events/v1"><Event>
<ID>feed:71</ID><Name xml:lang="en">Night</Name><Name xml:lang="it">Notte</Name>
<Contact><String>info@a.example</String><Type>email</Type></Contact>
<Schedule><Recurrence><Range><StartDateTime>2027-07-01T00:00:00+02:00</StartDateTime>
<EndDateTime>2027-07-10T00:00:00+02:00</EndDateTime></Range><Frequency>WEEKLY</Frequency>
<RecurOnDayNr>6</RecurOnDayNr><StartEnd><StartTime>21:00:00.000+02:00</StartTime>
<EndTime>23:00:00.000+02:00</EndTime></StartEnd></Recurrence></Schedule>
<Venue><Name xml:lang="it">Rocca</Name><Address><Street>Via Alta 2</Street><City>Edolo</City>
<ZIPCode>25048</ZIPCode></Address></Venue><Colour>red</Colour></Event></ns2:Events>"""


def facts(found):
    def place(venue):
        address, position = venue["address"], venue["geolocation"]
        return venue["name"], address["street"], address["city"], position and position["x_coord"]

    return [
        (
            *(each["name"], dates_of(each), each["categories"], list(map(place, each["venues"]))),
            [contact["value"] for contact in each["contacts"]],
            [media["url"] for media in each["media_resources"]],
        )
        for each in found
    ]


def feed_of(api, world, resource, **options):
    query = {"tenant_id": world.a.tenant.pk, "domain_id": world.a.north.pk, "period": "all"}
    return api.get(f"/api/e015/{resource}", query | options).getvalue()


@pytest.mark.parametrize("options", [{}, {"profile": "harvester"}, {"format": "json"}])
def test_our_feed(operator, world, options):
    load(operator, "events", SHEET)
    weekend = {"start_datetime": "2027-07-02T18:00", "end_datetime": "2027-07-04T23:00"}
    event(
        operator,
        "Weekend",
        schedule=weekend | {"recurrences": [{"frequency": "weekly", "count": 3}]},
    )
    feed, other = feed_of(operator, world, "events", **options), Api(world.a.south_user)
    assert load(other, "events", feed)["warnings"] == []
    assert facts(records(other, "events")) == facts(records(operator, "events"))
    assert counts(load(other, "events", feed)) == {"unchanged": 5}


@pytest.mark.parametrize("options", [{}, {"format": "json"}])
def test_our_feed_of_lodgings(operator, world, options):
    load(operator, "accommodations", "Nome;Comune;Stelle;Orari\nSole;Edolo;3;Sempre")
    feed, other = feed_of(operator, world, "accommodations", **options), Api(world.a.south_user)
    assert load(other, "accommodations", feed)["warnings"] == []
    hotel = only(other, "accommodations")
    assert (hotel["stars"], hotel["store"]["address"]["city"]) == (3, "Edolo")
    assert hotel["store"]["opening_times"]["it"] == "Sempre"


def test_anothers_feed(operator):
    assert load(operator, "events", ANOTHERS)["unused"] == {"colour": ["red"]}
    night = only(operator, "events")
    assert (night["name"], night["alt_id"]) == ({"it": "Notte", "en": "Night"}, "feed:71")
    assert dates_of(night) == ["2027-07-03 21:00 > 07-03 23:00", "2027-07-10 21:00 > 07-10 23:00"]
    assert night["venues"][0]["address"]["zip_code"] == "25048"
    assert "no “Route”" in refusal(operator, "routes", ANOTHERS)


def test_a_schedule_that_cannot_be_read_makes_a_draft(operator):
    assert load(operator, "events", ANOTHERS.replace("WEEKLY", "SOMETIMES"))["warnings"]
    assert only(operator, "events")["status"] == "draft"

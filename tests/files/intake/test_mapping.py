import datetime

import pytest

from ddp_core.files.intake.headers import Vocabulary
from ddp_core.files.intake.kinds import TableKind
from ddp_core.files.intake.sources import read_source
from tests.files.lists import asked, awkward, causes, facts, read

NAMES = ["Posto Alfa", "Posto Beta", "Posto Gama"]


def names(review):
    return [hospital.name for hospital in review.hospitals]


@pytest.mark.parametrize(
    "axes",
    [
        "XCoord,YCoord",
        "X_COORD,Y_COORD",
        "coordx,coordy",
        "POINT_X,POINT_Y",
        "x_wgs84,y_wgs84",
        "X coordinate,Y coordinate",
        "NU_LONGITU,NU_LATITUD",
    ],
)
def test_axes_are_known_by_the_headers_that_gis_programs_give_them(axes):
    assert facts(read(f"name,{axes},kg\nA,-43.2,-22.9,1\n")) == [("2", "A", -22.9, -43.2, 1)]


def test_a_header_cut_to_ten_letters_is_completed_but_yields_to_a_whole_one():
    assert names(read(awkward("name-header-cut.csv"))) == NAMES
    data = "ESTABELECI,COD_ESTABE,TIPO_UNIDA,lat,lon,kg,nome\nA,7,x,-22.9,-43.2,1,B\n"
    assert facts(read(data)) == [("7", "B", -22.9, -43.2, 1)]


def test_names_under_an_unknown_header_are_asked_for():
    data = awkward("name-header-cut.csv").replace(b"ESTABELECI", b"DESCR")
    (question,) = read(data).open_questions
    assert (question.topic, list(question.options)) == ("name", [1, 2, None])
    assert names(read(data, columns={"name": 1})) == NAMES
    assert "No column holds names" in read(data, columns={"name": None}).notes[-1]


@pytest.mark.parametrize(
    "data", ["id,lat,lon,kg\n1,-22.9,-43.2,1", "name,lat,lon,kg\n,-22.9,-43.2,1"]
)
def test_a_list_without_names_says_so(data):
    assert read(data).notes == ["No column holds names: the hospitals are shown by their id."]


def test_every_column_that_is_not_used_is_named():
    data = "name,lat,lon,kg,city,Urgente às,,\nA,-22.9,-43.2,1,Rio,10:00,x,\n"
    assert asked(read(data)) == ["column"]
    unused = {"shared": {5: "unused"}}
    assert read(data, **unused).notes == ["Columns not used: city, Urgente às, Column 7."]
    filtered = read(data, where={4: ["Rio"]}, columns={"deliver_by": 5})
    assert filtered.notes == ["Columns not used: Column 7."]
    assert filtered.hospitals[0].deliver_by_s == 7200
    assert read("id,kg,zone\n10,1,North\n").notes[0] == "Columns not used: zone."


def test_an_update_reads_a_status_a_day_and_suggested_names_as_an_order_sheet_does():
    rows = "Lagoa,1,ativo,2027-03-09\nIECAC,2,cancelado,2027-03-09\nIpanma,3,,2027-03-09\n"
    data = f"name,kg,status,date\n{rows}Lagoa,9,,2027-03-10"
    assert [each.about for each in read(data).open_questions] == [2, 3]
    columns = {"status": 2, "date": 3}
    assert asked(read(data, columns=columns)) == ["day"]
    review = read(data, columns=columns, day=datetime.date(2027, 3, 9), accept_suggestions=True)
    assert [(h.label, h.demand_kg) for h in review.hospitals] == [("Lagoa", 1), ("Ipanema", 3)]
    assert list(causes(review)) == [3, 5]


def test_a_street_number_is_no_id_whether_or_not_it_repeats():
    assert len(read(awkward("street-number-as-id.csv")).hospitals) == 5
    update = read("nome,endereço,número,bolsas\nIECAC,Rua Um,16,2\n")
    assert [hospital.id for hospital in update.hospitals] == ["10"]


REPEATS = """code,name,lat,lon,kg
7,A,-22.9,-43.2,1
7,B,-22.8,-43.2,1
9,C,-22.7,-43.2,1
7,B,-22.8,-43.2,1
"""


def test_a_column_whose_repeats_have_other_names_and_places_is_no_id():
    review = read(REPEATS)
    assert [(h.id, h.name) for h in review.hospitals] == [("2", "A"), ("3", "B"), ("4", "C")]
    assert causes(review) == {5: "the same hospital, id 3, is in row 3"}
    assert "“code” is no id" in review.notes[-1]


def test_a_column_that_the_user_takes_for_the_id_loses_no_hospital_either():
    review = read(REPEATS, columns={"id": 0})
    assert [(h.id, h.name) for h in review.hospitals] == [("7", "A"), ("#3", "B"), ("9", "C")]


def test_a_file_with_no_coordinates_and_no_listed_hospital_is_refused_before_any_question():
    review = read(awkward("no-coordinates.csv"))
    assert review.refusal.startswith("The file has no coordinates, and no row matches")
    assert (asked(review), review.left_out) == ([], {})
    assert "did you mean Rocha Maia" in read("nome;bolsas\nRocha Maya;1\n").refusal


def test_another_kind_of_table_is_read_with_its_own_headers():
    log = Vocabulary({"drone": ("drone",), "landing": ("landing|pouso",)})
    data = b"Flights;of;Monday\nDrone;Piloto;Pouso\n1;Ana;10:30\n"
    (table,) = read_source(data, kind=TableKind("log", log, {})).tables.values()
    assert log.candidates(table.header) == {"drone": [0], "landing": [2]}
    assert table.rows == [(3, ["1", "Ana", "10:30"])]

import pytest

from ddp_core import rio
from ddp_core.files.intake import edits
from ddp_core.files.intake.edits import apply_edits
from ddp_core.files.intake.reading import updated_list
from ddp_core.files.intake.writing import clean_csv, template_csv
from ddp_core.i18n import LANGUAGES, using_language
from tests.files.lists import asked, causes, facts, read


def orders(header, *cells):
    rows = "".join(f"H{n};-22,9;-43,2;{cell}\n" for n, cell in enumerate(cells))
    return f"name;lat;lon;{header}\n{rows}"


def kilograms(review):
    return [hospital.demand_kg for hospital in review.hospitals]


@pytest.mark.parametrize(
    "header",
    [
        "CO_CNES;NO_FANTASIA;NU_LATITUDE;NU_LONGITUDE;QT_BOLSAS",
        "codigo_cnes;nome_fantasia;latitude_estabelecimento_decimo_grau;"
        "longitude_estabelecimento_decimo_grau;Nº de bolsas",
        " CÓD. ;Unidade de Saúde;Lat.;Long.;Qtde",
        "HospitalId;FacilityName;Y;X;Blood bags",
    ],
)
def test_headers_are_known_in_either_language_and_any_order(header):
    rows = [header.split(";"), ["007", "A", "-22,9", "-43,2", "3"]]
    for step in (1, -1):
        review = read("\n".join(";".join(row[::step]) for row in rows))
        assert facts(review) == [("007", "A", -22.9, -43.2, 1.5)]


def test_a_registry_is_cut_by_a_columns_value_and_given_a_demand():
    registry = (
        "CO_UNIDADE;CO_CNES;NO_RAZAO_SOCIAL;NO_FANTASIA;NU_LATITUDE;NU_LONGITUDE;MUNICIPIO\n"
        "9;1;Ltda;A;-22.9;-43.1;NITERÓI\n8;2;Ltda;B;-3.1;-60.0;MANAUS\n"
    )
    assert asked(read(registry, where={6: ["niteroi"]})) == ["bags_each"]
    review = read(registry, where={6: ["niteroi"]}, bags_each=4)
    assert (facts(review), review.filtered) == ([("1", "A", -22.9, -43.1, 2)], 1)


def test_unknown_or_missing_headers_ask_for_the_columns():
    for data in ("a;b;c;d\nA;-22,9;-43,2;3\n", "A;-22,9;-43,2;3\n"):
        assert asked(read(data)) == ["lat", "lon"]
        review = read(data, columns={"name": 0, "lat": 1, "lon": 2, "demand": 3}, unit="kg")
        assert [each[1:] for each in facts(review)] == [("A", -22.9, -43.2, 3)]


def test_a_demand_without_a_unit_is_asked_about_unless_its_cells_say():
    assert asked(read(orders("Demanda", "3"))) == ["unit"]
    assert kilograms(read(orders("Demanda", "3"), unit="bags")) == [1.5]
    assert kilograms(read(orders("Demanda", "3 bolsas", "2,5kg"))) == [1.5, 2.5]


def test_two_demand_columns_are_asked_about_only_if_they_disagree():
    assert kilograms(read(orders("bags;kg", "3;1,5"))) == [1.5]
    assert asked(read(orders("bags;kg", "4;1,5"))) == ["demand"]
    assert kilograms(read(orders("bags;kg", "4;1,5"), columns={"demand": 4})) == [1.5]


def test_a_mark_that_could_be_either_is_settled_by_the_file_or_asked():
    assert kilograms(read(orders("kg", "1.500", "2,5"))) == [1500, 2.5]
    assert kilograms(read(orders("kg", "1,500"))) == [1.5]
    assert asked(read(orders("kg", "1.500"))) == ["decimal_mark"]
    assert kilograms(read(orders("kg", "1.500"), decimal_mark="point")) == [1.5]


def test_deliver_by_times_become_seconds_after_the_start():
    times = [
        "9:30",
        "09h30",
        "10h",
        "2:30 PM",
        "21/12/2026 08:00:30",
        "01:00 (+1 d)",
        "",
        "9",
        "25:00",
    ]
    review = read(orders("bolsas;Entregar até", *(f"1;{time}" for time in times)))
    assert [h.deliver_by_s for h in review.hospitals] == [5400, 5400, 7200, 23400, 30, 61200, None]
    assert list(causes(review)) == [9, 10]


def test_a_time_before_the_start_is_asked_about():
    data = orders("bags;deadline", "1;01:00")
    assert asked(read(data)) == ["early"]
    assert read(data, early="next-day").hospitals[0].deliver_by_s == 17 * 3600
    assert list(causes(read(data, early="drop"))) == [2]


def test_ids_or_names_with_quantities_update_the_demand_and_nothing_else():
    review = read(
        "id;nome;bolsas\n016;;8\n;HOSPITAL CENTRAL DO EXERCITO;0\n;Hospital Souza Aguiar;3\n"
        ";Rocha Maya;1\n;Municipal;1\n40;Paulino Werneck;1\n16;;1\n;Total;15\n"
    )
    before = {hospital.id: hospital for hospital in rio.hospitals()}
    changes = {"16": 4, "42": 0, "29": 1.5}
    after = before | {code: before[code].replace(demand_kg=kg) for code, kg in changes.items()}
    assert updated_list(review) == list(after.values())
    assert "was taken for Smsdc Rio Hospital Municipal Souza Aguiar" in review.notes[-1]
    expected = ["did you mean Rocha Maia", "give the id", "id 40 is listed as", "row 2", "a total"]
    for part, cause in zip(expected, causes(review).values(), strict=True):
        assert part in cause


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_and_the_clean_csv_read_back_unchanged(language):
    first, *rest = rio.hospitals()
    odd = first.replace(name='=SUM(A1); "x"', demand_kg=1.2, deliver_by_s=90_030, cleared=True)
    with using_language(language):
        for data in (template_csv([odd, *rest], "08:00"), clean_csv([odd, *rest])):
            assert b"'=SUM" in data
            assert read(data).hospitals == [odd, *rest]


def test_table_edits_change_add_and_remove_hospitals():
    listed = rio.hospitals()[:3]
    edits = {
        "edited_rows": {"0": {"bags": "5", "deliver_by": "9h15", "serve": True}},
        "deleted_rows": [1],
        "added_rows": [{"name": "New", "lat": "-22.9", "lon": "-43.2", "bags": "2"}],
    }
    hospitals, selected, problems = apply_edits(listed, {"2"}, edits, "08:00")
    assert hospitals[:2] == (listed[0].replace(demand_kg=2.5, deliver_by_s=4500), listed[2])
    assert (hospitals[2].id, hospitals[2].demand_kg) == ("4", 1)
    assert (selected, problems) == ({"1", "4"}, [])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"id": "2"}, "duplicate id"),
        ({"lat": None}, "latitude"),
        ({"lat": "south"}, "not a coordinate"),
        ({"lon": "-43200"}, "not a coordinate"),
        ({"bags": "-1"}, "not a quantity"),
        ({"deliver_by": "soon"}, "time of day"),
        ({"deliver_by": "07:00"}, "before the start"),
    ],
)
def test_a_wrong_table_edit_is_named_and_loses_nothing(cells, cause):
    listed = rio.hospitals()[:3]
    edited = apply_edits(listed, set(), {"edited_rows": {0: cells}}, "08:00")
    assert edited.hospitals == listed
    assert cause in edited.problems[0]


@pytest.mark.parametrize(
    ("language", "typed", "bags"),
    [("pt_BR", "12,5", 12.5), ("pt_BR", "1.000", 1000), ("en", "1,000", 1000), ("en", "1.000", 1)],
)
def test_a_table_edit_is_read_in_the_readers_language(language, typed, bags):
    edits = {"edited_rows": {0: {"bags": typed, "lat": "-22,951", "lon": "-43.201"}}}
    with using_language(language):
        (edited,) = apply_edits(rio.hospitals()[:1], set(), edits, "08:00").hospitals
    assert (edited.demand_kg, edited.lat, edited.lon) == (bags / 2, -22.951, -43.201)


def test_a_count_of_something_else_is_not_taken_for_bags_unasked():
    assert asked(read(orders("QT_LEITOS", "300"))) == ["unit"]


def test_a_file_without_coordinates_is_asked_only_for_what_an_update_needs():
    assert asked(read("Hospital;Hoje\nIECAC;4\n")) == ["bags_each"]
    assert asked(read("10;4\n16;2\n")) == ["name"]
    review = read("10;4\n16;2\n", columns={"name": 0, "demand": 1}, unit="bags")
    assert [(h.id, h.demand_kg) for h in review.hospitals] == [("10", 2), ("16", 1)]
    assert kilograms(read("Hospital;A+;O-;Total\nIECAC;1;3;4\n", unit="bags")) == [2]


def test_a_file_of_deliver_by_times_leaves_the_demand_and_says_that_a_lone_date_is_not_read():
    review = read("id;Entregar até\n10;02/12/2026 10:30\n")
    assert [(h.demand_kg, h.deliver_by_s) for h in review.hospitals] == [(1.5, 9000)]
    assert "not the date" in review.notes[-1]


def test_rios_zones_are_shown_and_typed_in_the_readers_language():
    south, north = rio.hospitals()[:2]
    with using_language("pt_BR"):
        assert ";Sul;" in template_csv([south], "08:00").decode()
        edited = apply_edits([south, north], set(), {"edited_rows": {1: {"zone": "Sul"}}}, "08:00")
    assert edited.hospitals[1].zone == south.zone


def test_an_id_written_as_a_decimal_number_is_the_same_id():
    assert [h.id for h in read("id,bags\n16.0,3.0\n").hospitals] == ["16"]


def test_a_hospital_without_a_demand_survives_the_editor_and_both_writers():
    listed = [rio.hospitals()[0].replace(demand_kg=None)]
    assert edits.table_row(listed[0], (), "08:00")["bags"] is None
    edited = edits.apply_edits(listed, (), {"edited_rows": {0: {"name": "x"}}}, "08:00")
    assert [(h.name, h.demand_kg) for h in edited.hospitals] == [("x", None)]
    for data in (clean_csv(listed), template_csv(listed, "08:00")):
        assert read(data).hospitals == [listed[0].replace(demand_kg=0)]

import json

import pytest

from ddp_core import InputError
from ddp_core.files.zones import read_zones
from ddp_core.flight.zones import named_shapes

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]
HOLE = [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]
APART = [[5, 5], [6, 5], [6, 6], [5, 6], [5, 5]]


def geojson(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()


def kml_ring(side, points):
    text = "\n".join(f"{lon}, {lat},0" for lon, lat in points)
    return f"<{side}><LinearRing><coordinates>{text}</coordinates></LinearRing></{side}>"


def areas(data):
    return [(name, shape.area) for name, shape in named_shapes(read_zones(data, "hills.x"))]


def test_geojson_polygons_keep_their_holes_parts_and_names():
    assert areas(geojson("Polygon", [SQUARE, HOLE], NOME="Morro")) == [("Morro", 15)]
    assert areas(geojson("MultiPolygon", [[SQUARE], [APART]])) == [("hills", 17)]
    bare = {"type": "Polygon", "coordinates": [SQUARE[:-1]]}
    assert areas(json.dumps(bare).encode()) == [("hills", 16)]


def test_kml_polygons_are_found_in_folders_and_beside_their_labels():
    holed = kml_ring("outerBoundaryIs", SQUARE) + kml_ring("innerBoundaryIs", HOLE)
    text = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><Placemark><name>Pão</name>
    <MultiGeometry><Point><coordinates>3,3</coordinates></Point><Polygon>{holed}</Polygon>
    </MultiGeometry></Placemark></Folder>
    <Placemark><Polygon>{kml_ring("outerBoundaryIs", APART)}</Polygon></Placemark></kml>"""
    assert areas(text.encode()) == [("Pão", 15), ("hills 2", 1)]


def test_a_point_with_a_radius_is_a_circle():
    (zone,) = read_zones(geojson("Point", [-43.2, -22.9], radius_m=1500), "a.geojson")
    assert (zone.geometry.coordinates, zone.radius_m) == ((-43.2, -22.9), 1500)


def test_an_outline_that_crosses_itself_is_repaired():
    assert areas(geojson("Polygon", [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]])) == [("hills", 2)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (geojson("LineString", SQUARE, name="Ridge"), "Ridge: is a LineString"),
        (geojson("Point", [0, 0], name="Mast"), "Mast: is a Point"),
        (geojson("Polygon", [[[0, 0], [1, 1], [2, 2]]], name="Flat"), "Flat encloses no area"),
        (geojson("Polygon", [[[681_000, 7_466_000]] * 4], name="UTM"), "UTM: .*longitude"),
        (geojson("Polygon", None, name="Blank"), "Blank: "),
        (b'{"type": "FeatureCollection", "features": []}', "no polygon"),
        (b"name,lat,lon", "neither GeoJSON nor KML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_area_is_named_and_never_skipped(data, message):
    with pytest.raises(InputError, match=message):
        read_zones(data, "zones.geojson")

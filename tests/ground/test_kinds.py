import numpy as np
import pytest
import rasterio.shutil
from pyproj import CRS
from rasterio.transform import from_origin

from ddp_core import InputError
from ddp_core.ground.grid import Area
from tests.ground.test_reading import error_m, read, saved, virtual, write, zipped

IN_UTM = {"crs": "EPSG:31983", "transform": from_origin(669_000, 7_483_000, 110, 110)}
UTM = CRS.from_epsg(31983)


def ascii_grid(west, south, cell):
    header = f"ncols 40\nnrows 40\nxllcorner {west}\nyllcorner {south}\ncellsize {cell}\n"
    return (header + "NODATA_value -9999\n" + ("20 " * 40 + "\n") * 40).encode()


def converted(tmp_path, name, driver, source=None, **options):
    """The files that GDAL writes for it, by name."""
    (folder := tmp_path / "out").mkdir()
    source = write(tmp_path / "source.tif", **(source or {}))
    rasterio.shutil.copy(source, folder / name, driver=driver, **options)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_an_ascii_grid_in_degrees_needs_no_other_file(tmp_path):
    path = saved(tmp_path / "hill.asc", ascii_grid(-43.24, -22.94, 0.001))
    grid = read(path, area=Area(-43.3, -23, -43.1, -22.8))
    heights_m = grid.ground_m(np.array([-43.21, -43.19]), np.array([-22.91, -22.91]))
    assert heights_m == pytest.approx([20, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("Morro é.ASC", "AAIGrid"),
        ("g.txt", "AAIGrid"),
        ("g.bil", "EHdr"),
        ("g.dat", "ENVI"),
        ("g.img", "HFA"),
        ("g.grd", "GSAG"),
        ("g.grd", "GSBG"),
        ("g.grd", "GS7BG"),
        ("g.sdat", "SAGA"),
        ("g.bt", "BT"),
        ("g.nc", "netCDF"),
    ],
)
def test_other_rasters_are_placed_by_their_sidecars(tmp_path, name, driver):
    files = converted(tmp_path, name, driver, IN_UTM)
    archive = zipped(tmp_path / "z.zip", {f"dem/{name}": data for name, data in files.items()})
    for path in (archive, tmp_path / "out" / name, tmp_path / "out"):
        assert error_m(read(path)) < 0.01


def test_points_in_text_are_a_grid_even_of_small_numbers(tmp_path):
    files = converted(tmp_path, "g.xyz", "XYZ", {"values": np.full((100, 100), 7, np.int16)})
    assert set(read(saved(tmp_path / "g.xyz", files["g.xyz"])).heights_m.flat) == {7}


@pytest.mark.parametrize("sidecar", ["g.prj", "g.tif.aux.xml"])
def test_a_plain_tiff_is_placed_by_the_files_zipped_with_it(tmp_path, sidecar):
    files = converted(tmp_path, "g.tif", "GTiff", IN_UTM, profile="BASELINE", tfw="YES")
    files |= {"g.prj": UTM.to_wkt("WKT1_ESRI")}
    members = {name: files[name] for name in ("g.tif", "g.tfw", sidecar)}
    notes = {"readme.txt": "x", "preview.png": "x"}
    assert error_m(read(zipped(tmp_path / "z.zip", members | notes))) < 0.01


def test_a_sidecar_says_what_heights_are_measured_in_and_from(tmp_path):
    def with_prj(crs):
        members = {"g.asc": ascii_grid(672_000, 7_475_000, 100), "g.prj": crs}
        return read(zipped(tmp_path / f"{len(crs)}.zip", members))

    in_feet = CRS("EPSG:31983+8228").to_wkt("WKT1_GDAL")
    assert with_prj(in_feet).heights_m.max() == pytest.approx(20 * 0.3048)
    with pytest.raises(InputError, match="over the ellipsoid"):
        with_prj(UTM.to_3d().to_wkt())
    with pytest.raises(InputError, match="where on Earth"):
        with_prj("unreadable")


def test_a_raster_opens_no_address(tmp_path, tile_server):
    address = f"/vsicurl/{tile_server.url}/other.tif"
    with rasterio.open(own := write(tmp_path / "own.tif"), "r+") as raster:
        raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=address)
    plain = write(tmp_path / "g.tif").read_bytes()
    item = f'<MDI key="OVERVIEW_FILE">{address}</MDI>'
    aux = f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>'
    for path in (own, zipped(tmp_path / "a.zip", {"g.tif": plain, "g.tif.aux.xml": aux})):
        with pytest.raises(InputError, match="refer to other files"):
            read(path)
    vrt = virtual(tmp_path / "v").read_text().replace(str(tmp_path / "real.tif"), address)
    masked = {"g.tif": plain, "g.tif.msk": vrt, "g.tif.ovr": vrt, "g.vrt": vrt}
    assert error_m(read(zipped(tmp_path / "b.zip", masked))) < 0.01
    with pytest.raises(InputError, match="not a GeoTIFF"):
        read(zipped(tmp_path / "c.zip", {"g.asc": vrt}))
    assert tile_server.requests == []


@pytest.mark.parametrize(
    ("name", "driver", "options"),
    [("g.img", "HFA", {"use_spill": "YES"}), ("g.nc", "netCDF", {"format": "NC4"})],
)
def test_a_raster_that_may_keep_its_values_elsewhere_is_refused(tmp_path, name, driver, options):
    converted(tmp_path, name, driver, **options)
    with pytest.raises(InputError, match="refer to other files"):
        read(tmp_path / "out" / name)


def test_a_projection_that_names_a_file_is_refused(tmp_path):
    shifted = CRS(f"+proj=longlat +ellps=GRS80 +nadgrids={tmp_path}/shift.gsb").to_wkt("WKT1_GDAL")
    members = {"g.asc": ascii_grid(-43.32, -22.82, 0.001), "g.prj": shifted}
    with pytest.raises(InputError, match="refer to other files"):
        read(zipped(tmp_path / "z.zip", members))

"""A local stand-in for the Copernicus bucket, with made-up tiles."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import rasterio
from rasterio.transform import from_origin

from tests import hills


def tile_name(south, west):
    lat, lon = f"{'NS'[south < 0]}{abs(south):02}", f"{'EW'[west < 0]}{abs(west):03}"
    return f"Copernicus_DSM_COG_10_{lat}_00_{lon}_00_DEM"


def tile_bytes(south, west, heights, columns, rows):
    """As the real tiles are laid out: pixels are points, and the first is on the corner."""
    lon, lat = np.meshgrid(west + np.arange(columns) / columns, south + 1 - np.arange(rows) / rows)
    placing = from_origin(west - 0.5 / columns, south + 1 + 0.5 / rows, 1 / columns, 1 / rows)
    with rasterio.MemoryFile() as memory:
        with memory.open(
            "GTiff", columns, rows, 1, "EPSG:4326", placing, "float32", compress="deflate"
        ) as raster:
            raster.update_tags(AREA_OR_POINT="Point")
            raster.write(heights(*hills.metres(lon, lat)).astype(np.float32), 1)
        return memory.read()


class TileServer(ThreadingHTTPServer):
    """``faults`` gives a path a status to answer with, or "cut", or "unmeasured".

    A list of them is used up, one for each request.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {"/tileList.txt": tile_name(0, 30).encode() + b"\r\n"}
        self.faults, self.requests = {}, []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_error):
        self.shutdown()
        self.server_close()

    def add(self, south, west, heights=hills.plain, columns=360, rows=360):
        """List and serve a tile of ``heights(east_m, north_m)``. Returns its path."""
        name = tile_name(south, west)
        self.files["/tileList.txt"] += name.encode() + b"\r\n"
        self.files[path := f"/{name}/{name}.tif"] = tile_bytes(south, west, heights, columns, rows)
        return path


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        data, fault = self.server.files.get(self.path), self.server.faults.get(self.path)
        if isinstance(fault, list):
            fault = fault.pop(0) if fault else None
        if data is None or isinstance(fault, int):
            self.send_error(fault or 404)
            return
        self.send_response(200)
        if fault != "unmeasured":
            self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data[: len(data) // 2] if fault else data)

    def log_message(self, *_words):
        pass

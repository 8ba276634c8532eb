"""No-fly zones from a map file."""

from ddp_core.files.zones.reading import read_zones

__all__ = ["read_zones"]

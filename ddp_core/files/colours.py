"""Each drone's colour, the same in exports as in every map and chart."""

# Okabe and Ito's colour-blind-safe set without its black and yellow, then four of Paul Tol's.
_DRONES = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#AA4499", "#999933", "#44AA99", "#CC6677"),
)
_SHADES = (1.0, 0.7, 1.25)


def drone_colour(drone: int) -> str:
    """The colour of a drone, numbered from 1. Past ten, the hues return darker, then lighter."""
    lap, hue = divmod(drone - 1, len(_DRONES))
    shade = _SHADES[lap % len(_SHADES)]
    channels = bytes.fromhex(_DRONES[hue][1:])
    return "#" + bytes(min(255, round(c * shade)) for c in channels).hex().upper()

"""Colours shared by every map and chart. Each reads on a light and on a dark page."""

# Okabe and Ito's colour-blind-safe set without its black and yellow, then four of Paul Tol's.
_DRONES = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#AA4499", "#999933", "#44AA99", "#CC6677"),
)
_SHADES = (1.0, 0.7, 1.25)

ACCENT = "#CF3349"
NEUTRAL = "#8792A0"
LIMIT = "#E03131"
BOUND = "#0072B2"


def rgba(colour: str, opacity: float = 1.0) -> list[int]:
    """``#RRGGBB`` as the four bytes that deck.gl takes."""
    return [*bytes.fromhex(colour[1:]), round(255 * opacity)]


def translucent(colour: str, opacity: float) -> str:
    """``#RRGGBB`` as the CSS colour that plotly takes."""
    red, green, blue, _alpha = rgba(colour)
    return f"rgba({red},{green},{blue},{opacity})"


def drone_colour(drone: int) -> str:
    """The colour of a drone, numbered from 1. Past ten, the hues return darker, then lighter."""
    lap, hue = divmod(drone - 1, len(_DRONES))
    shade = _SHADES[lap % len(_SHADES)]
    return "#" + bytes(min(255, round(c * shade)) for c in rgba(_DRONES[hue])[:3]).hex().upper()

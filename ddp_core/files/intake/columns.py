"""Which column holds what, by its header in Portuguese or English."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ddp_core.files.intake.values import Cell, folded, text
from ddp_core.i18n import N_

ROLES = {
    "id": N_("Id"),
    "name": N_("Name"),
    "lat": N_("Latitude"),
    "lon": N_("Longitude"),
    "location": N_("Both coordinates"),
    "demand": N_("Demand"),
    "deliver_by": N_("Deliver by"),
    "short_name": N_("Short name"),
    "zone": N_("Zone"),
    "cleared": N_("Cleared"),
}
_PLACE = (
    "(hospital|hospitais|hospitals|unidade|unidade de saude|estabelecimento|facility|site|unit)"
)
_OF = "( d[aeo])?"
_KG = r"\b(kgs?|quilos?|kilos?|quilogramas?|kilograms?)\b"
_BAGS = r"\b(bags?|bolsas?|units|unidades)\b"
_COUNT = r"\b(qt|qtd|qtde|qte|qty|quant|quantidade|quantity)\b"
_ANY = "(.* )?({})( .*)?".format
# A role's patterns, best first. A header takes the first role, in this order, that matches it.
# co_, no_ and nu_ are the prefixes of CNES, Brazil's registry of health facilities.
_PATTERNS = {
    "location": (
        _ANY("lat(itude)? (e |and )?(lon|long|lng|longitude)|latlon|latlong|latlng"),
        _ANY("(lon|long|lng|longitude) (e |and )?lat(itude)?|lonlat"),
        "(coordenadas?|coordinates?|coords?)( geograficas| gps)?|gps|wkt|geometry|geom|the geom",
        "location|localizacao|geolocation|geolocalizacao|position|posicao",
    ),
    "lat": (
        "(nu )?lat(itude)?",
        _ANY("lat|latitude"),
        "((coord|coordenada|utm|point) )?(y|northing|norte|n(?= m| utm)|(?<= )n)( m| utm)*",
    ),
    "lon": (
        "(nu )?(lon|long|lng|longitude)",
        _ANY("lon|lng|longitude") + "|long (graus|deg|degrees|dd|dec|decimal)",
        "((coord|coordenada|utm|point) )?(x|easting|leste|este|e)( m| utm)*",
    ),
    "deliver_by": (
        _ANY("deliver by|entregar ate|entrega ate|deadline|prazo|(horario|hora) limite"),
        f"due( by| time)?|needed by|delivery time|(horario|hora){_OF} entrega|limite",
    ),
    "short_name": ("short name|nome curto|nome abreviado|apelido|sigla",),
    "cleared": ("cleared|liberad[oa]|autorizad[oa]",),
    "id": (
        "id",
        _ANY("cnes"),
        "codigo|cod|code|identificador|identifier",
        f"(id|cod|codigo|co){_OF} {_PLACE}|{_PLACE} (id|code)",
        "feature id|no|n|num|numero|number|ref",
    ),
    "demand": (
        f".*({_KG}|{_BAGS}|{_COUNT}).*|{_ANY('demanda?')}|pedido|order|amount|peso|weight|carga",
        "total|solicitad[oa]s?|requested",
    ),
    "name": (
        "name|nome|(no|nome) fantasia",
        f"(nome|name|no|nm){_OF}( of)? {_PLACE}|{_PLACE} name",
        _PLACE,
        "((no|nome) )?razao social|destino|destination|local|place|title|instituicao|clinica",
        _ANY("name|nome"),
    ),
    "zone": ("zone|zona|region|regiao", "district|distrito|area|(no )?bairro"),
}


def candidates(header: Sequence[Cell]) -> dict[str, list[int]]:
    """For each role found, the columns whose headers suit it best."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, title in enumerate(header):
        if match := _role_of(title):
            ranked.setdefault(match[0], {}).setdefault(match[1], []).append(index)
    return {role: ranks[min(ranks)] for role, ranks in ranked.items()}


def header_score(row: Sequence[Cell]) -> int:
    """How much a row looks like a header: the roles it names, less the numbers it holds."""
    words = [cell for cell in row if not is_figure(cell)]
    return len(candidates(words)) - min(len(row) - len(words), 2)


def is_figure(cell: Cell) -> bool:
    return bool(re.match(r"[-−+]?[0-9]", text(cell)))


def stated_unit(title: Cell) -> str | None:
    words = _words(title)
    return "kg" if re.search(_KG, words) else "bags" if re.search(_BAGS, words) else None


def counts_things(title: str) -> bool:
    """Whether it is a quantity of nothing else in particular, as QT_LEITOS is of beds."""
    asked_for = "total|pedida|solicitada|hoje|ordered|requested|today"
    return bool(re.fullmatch(f"{_COUNT}( ({asked_for}))?", _words(title)))


def in_seconds(title: str) -> bool:
    return _words(title).endswith((" s", " seconds", " segundos"))


def longitude_first(title: str) -> bool:
    return bool(re.search("(lon|lng).*lat", _words(title)))


@lru_cache(maxsize=4096)
def _role_of(title: Cell) -> tuple[str, int] | None:
    for words in dict.fromkeys((folded(title)[:100], _words(title))):
        for role, patterns in _PATTERNS.items():
            for rank, pattern in enumerate(patterns):
                if re.fullmatch(pattern, words):
                    return role, rank
    return None


def _words(title: Cell) -> str:
    return folded(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text(title)[:100]))

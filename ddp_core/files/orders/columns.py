"""What the columns of an order sheet are called, and which column serves what."""

import re
from collections.abc import Callable

from ddp_core.files.intake.columns import BAGS, COUNT, KG, NUMBER, OF, PLACE, among, stated_unit
from ddp_core.files.intake.headers import Vocabulary, header_words
from ddp_core.files.intake.table import Table
from ddp_core.files.intake.values import Cell, folded, text
from ddp_core.files.orders.priorities import PRIORITY_OF
from ddp_core.files.orders.products import USUAL_NAMES, ProductFinder
from ddp_core.i18n import _
from ddp_core.validation import InputError

_ORDER = "(order|pedido|requisicao|solicitacao|request|requisition)"
_CODE = f"(id|cod|codigo|code|{NUMBER})"
_PLACE = f"({PLACE}|destino|destination|solicitante|requester|cliente|customer)"
_PRODUCT = "(products?|produtos?|hemocomponentes?|componentes?|components?)"
_BAGS = "(bags|bolsas|units|unidades)"
_WHEN = f"((hora|horario|time){OF}( of)? )?"
_AT = "( (at|from|by|time|as|em|para|a partir d[ae]s?))?"
_UNIT = "( (s|seconds|segundos|h|hh mm))?"
_BAG = "(bags?|bolsas?|donation|doacao|doacoes)"
_REMARKS = (
    r"((order|delivery|special) )?(remarks?|notes?|comments?)",
    r"(obs|observac(ao|oes)|comentarios?|notas?|anotac(ao|oes))( d[oa] (pedido|entrega)| gerais)?",
    among("blood (group|type)s?|(grupo|tipo)s? sanguineos?|tipagem|abo"),
    r"(fator )?rh( factor)?|gs( rh)?|grupo|group|din|lotes?",
    # “Nº de bolsas” counts the bags, where “Nº das bolsas” names them.
    rf"({_BAG}|unit) ({_CODE}|serial( number)?)s?( s)?",
    rf"({_CODE}|numeracao|identificacao)s?( s)? (das?( s)? {_BAG}( s)?|(de )?(bolsa|doacao))",
    r"(numeros|codigos?|numeracao|identificacao|ids?) (de )?bolsas",
)
_SAMPLE_ROWS = 200
_AMOUNT = re.compile(rf"{KG}|{BAGS}|{COUNT}|\b(de|of|em|in)\b")
# "id" and "name" are the hospital's, as in a hospital list. A bare "code" may be either's.
_PATTERNS = {
    "remarks": ("|".join(_REMARKS),),
    "order": (f"{_ORDER} {_CODE}|{_CODE}{OF}( of)? {_ORDER}", f"{_ORDER}|protocolo"),
    "id": (f"(id|cod|codigo|co){OF} {_PLACE}|{_PLACE} (id|code)", among("cnes")),
    "code": (f"{_CODE}|identificador|identifier|ref",),
    "window": (f"(delivery |time )?window|janela({OF} (entrega|horario))?",),
    "ready_s": (
        f"{_WHEN}(ready|available|pront[oa]s?|disponivel|liberad[oa]|liberacao){_AT}{_UNIT}",
    ),
    "deliver_after_s": (
        f"((deliver|delivery|entregar|entrega) )?(after|from|apos|depois d[ae]s?|a partir d[ae]s?|"
        f"not before|nao antes d[ae]s?){_UNIT}",
        f"earliest( delivery)?|window (start|from)|inicio{OF} (janela|entrega)",
    ),
    "deliver_by_s": (
        among("deliver by|delivery by|entregar ate|entrega ate|deadline|(horario|hora) limite"),
        f"prazo({OF} entrega)?|due( by| time)?|(needed|required) by|by|ate|limite|"
        f"latest( delivery)?|window (end|to)|fim{OF} (janela|entrega)",
        f"delivery time|(horario|hora){OF} entrega",
    ),
    "priority": (among("priority|prioridade"), "urgency|urgencia|urgente?|emergency|emergencia"),
    "product": (
        f"((nome|tipo){OF} |blood )?{_PRODUCT}( name| type)?",
        f"{_CODE}{OF} {_PRODUCT}|{_PRODUCT} {_CODE}",
    ),
    **{kind: (among(usual),) for kind, usual in USUAL_NAMES.items()},
    # One bag's weight, volume or serial number is no quantity, nor is the patient's weight.
    "kg": (rf"(?!.*\b(bolsa|bag|unit|caixa|box|paciente|patient)\b).*{KG}.*", "peso|weight"),
    "bags": (
        f"(({COUNT}|{NUMBER}|total)( de| of)? )?{_BAGS}( (solicitadas|pedidas|ordered|requested))?",
        f"bolsa|bag|{among(_BAGS)}",
    ),
    "quantity": (f".*{COUNT}.*", "amount|demanda?|solicitad[oa]s?|requested"),
    "name": (
        f"((nome|name){OF}( of)? )?hospital( name|{OF} (destino|solicitante))?",
        f"((nome|name){OF}( of)? )?{_PLACE}( name|{OF} (destino|solicitante))?",
        "name|nome|local|place|instituicao|clinica",
    ),
}
ORDER_HEADERS = Vocabulary(_PATTERNS)
AMOUNT_ROLES = ("kg", "bags", "quantity")
# A column that holds one product's quantities has the role EACH + its number.
EACH = "each "
# One that is kept for the remarks has the role KEPT + its number.
KEPT = "kept "


def order_columns(table: Table, products: ProductFinder) -> dict[str, int]:
    """The column of each role that the table has."""
    header = list(table.header)
    columns: dict[str, int] = {}
    # “Unidade” is a hospital as often as it is the unit of the quantity.
    for column, title in enumerate(header):
        if header_words(title) in ("unidade", "unit", "un", "unidade de medida", "medida") and (
            _holds(table, column, lambda cell: bool(cell_unit(cell)))
        ):
            columns["unit"], header[column] = column, ""
    found = ORDER_HEADERS.candidates(header)
    found.pop("remarks", None)
    columns |= {role: each[0] for role, each in found.items() if role not in USUAL_NAMES}
    by_content: dict[str, Callable[[Cell], bool]] = {
        "product": products.knows,
        "priority": lambda cell: folded(cell) in PRIORITY_OF,
    }
    for role, test in by_content.items():
        spare = (c for c in range(len(header)) if c not in columns.values())
        if role not in columns and (holding := [c for c in spare if _holds(table, c, test)]):
            found[role], columns[role] = holding, holding[0]
    if "product" not in columns:
        each = [c for c, title in enumerate(header) if products.knows(product_in(title))]
        if each:
            columns = {r: c for r, c in columns.items() if r not in AMOUNT_ROLES and c not in each}
            columns |= {f"{EACH}{column}": column for column in each}
    if columns.keys() & {"deliver_after_s", "deliver_by_s"}:
        columns.pop("window", None)
    if "bags" in columns:
        columns.pop("quantity", None)
    for role in columns.keys() & found.keys() - {"code"}:
        _require_agreement(table, found[role])
    return dict(sorted(columns.items(), key=lambda item: item[1]))


def why_no_orders(table: Table, columns: dict[str, int]) -> str:
    """Nothing, if the columns say where to and how much."""
    if not columns.keys() & {"id", "name", "code"}:
        message = _("No column names the hospital: head one “Hospital”. The columns are: {titles}.")
    elif not any(role in AMOUNT_ROLES or role.startswith(EACH) for role in columns):
        message = _(
            "No column holds the quantity: head one “Bags” or “kg”. The columns are: {titles}."
        )
    else:
        return ""
    return message.format(titles=table.titles_text())


def product_in(title: str) -> str:
    """A header such as “Plasma (bags)” without its unit."""
    return " ".join(_AMOUNT.sub("", folded(title)).split())


def cell_unit(cell: Cell) -> str | None:
    words = folded(cell)
    if words in ("u", "un", "und", "unid", "unit", "unidade"):
        return "bags"
    return None if " " in words else stated_unit(words)


def _holds(table: Table, column: int, test: Callable[[Cell], bool]) -> bool:
    cells = [cell for row in table.rows[:_SAMPLE_ROWS] if text(cell := row.at(column))]
    return sum(map(test, cells)) > len(cells) / 2


def _require_agreement(table: Table, rivals: list[int]) -> None:
    if len(rivals) > 1 and any(len({text(row.at(c)) for c in rivals}) > 1 for row in table.rows):
        message = _("The columns {titles} say different things. Delete or rename all but one.")
        titles = ", ".join(f"“{table.title(column)[:40]}”" for column in rivals)
        raise InputError(message.format(titles=titles))

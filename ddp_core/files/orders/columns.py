"""What the columns of an order sheet are called, and which column serves what."""

import re
from contextlib import suppress

from ddp_core.files.intake.columns import BAGS, COUNT, KG, NUMBER, OF, PLACE, among, stated_unit
from ddp_core.files.intake.contents import CONTENTS, content_of, holds, sample
from ddp_core.files.intake.headers import Vocabulary, header_words
from ddp_core.files.intake.kinds import UNUSED, TableKind
from ddp_core.files.intake.mapping import (
    ask_about_rivals,
    ask_about_unused,
    ask_for_column,
    ask_role,
    assign_columns,
    open_header,
    spare_columns,
)
from ddp_core.files.intake.moments import parse_moment
from ddp_core.files.intake.review import Review
from ddp_core.files.intake.table import Row
from ddp_core.files.intake.values import Cell, folded, parse_number, text
from ddp_core.files.orders.products import USUAL_NAMES, ProductFinder
from ddp_core.i18n import N_, _
from ddp_core.scenario import Hospital
from ddp_core.validation import InputError

_ORDER = "(order|pedido|requisicao|solicitacao|request|requisition)"
_CODE = f"(id|cod|codigo|code|{NUMBER})"
_PLACE = f"({PLACE}|destino|destination|solicitante|requester|cliente|customer)"
_PRODUCT = "(products?|produtos?|hemocomponentes?|componentes?|components?)"
_BAGS = "(bags|bolsas|units|unidades)"
_WHEN = f"((hora|horario|time){OF}( of)? )?"
_AT = "( (at|from|by|time|as|em|para|a partir d[ae]s?))?"
_UNIT = "( (s|seconds|segundos|h|hh mm))?"
_ASKED = "(solicitadas|pedidas|ordered|requested|required|needed)"
_WINDOW = "((delivery |time )?window|tw)"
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
_UNIT_HEADERS = ("unidade", "unit", "un", "unidade de medida", "medida")
_ID_AND_NAME = re.compile(r"(.+?) [-–—] (.+)")
_AMOUNT = re.compile(rf"{KG}|{BAGS}|{COUNT}|\b(de|of|em|in)\b")
# A bare "code" may be the order's or the hospital's.
_PATTERNS = {
    "remarks": ("|".join(_REMARKS),),
    "order": (f"{_ORDER} {_CODE}|{_CODE}{OF}( of)? {_ORDER}", f"{_ORDER}|protocolo"),
    "hospital_id": (f"(id|cod|codigo|co){OF} {_PLACE}|{_PLACE} (id|code)", among("cnes")),
    "code": (f"{_CODE}|identificador|identifier|ref",),
    "window": (f"(delivery |time )?window|janela({OF} (entrega|horario))?",),
    "ready": (
        f"{_WHEN}(ready|available|pront[oa]s?|disponivel|liberad[oa]|liberacao){_AT}{_UNIT}",
    ),
    "deliver_after": (
        f"((deliver|delivery|entregar|entrega) )?(after|from|apos|depois d[ae]s?|a partir d[ae]s?|"
        f"not before|nao antes d[ae]s?){_UNIT}",
        f"earliest( delivery)?( time)?|{_WINDOW} (start|from|opens?)|inicio{OF} (janela|entrega)",
    ),
    "deliver_by": (
        among("deliver by|delivery by|entregar ate|entrega ate|deadline|(horario|hora) limite"),
        f"prazo({OF} entrega)?|due( by| time)?|(needed|required) by|by|ate|limite|"
        f"latest( delivery)?( time)?|{_WINDOW} (end|to|closes?)|fim{OF} (janela|entrega)",
        f"delivery time|(horario|hora){OF} entrega",
    ),
    "date": (f"((delivery|due|flight) )?(date|day)|(data|dia)({OF} (entrega|voo))?",),
    "status": (
        f"(order )?status|(status|situacao)({OF} (pedido|entrega))?",
        "cancell?ed|cancelado",
    ),
    "priority": (among("priority|prioridade"), "urgency|urgencia|urgente?|emergency|emergencia"),
    "product": (
        f"((nome|tipo){OF} |blood )?{_PRODUCT}( name| type)?",
        f"{_CODE}{OF} {_PRODUCT}|{_PRODUCT} {_CODE}",
    ),
    **{kind: (among(usual),) for kind, usual in USUAL_NAMES.items()},
    # One bag's weight, volume or serial number is no quantity, nor is the patient's weight.
    "kg": (
        rf"(?!.*\b(bolsa|bag|unit|caixa|box|paciente|patient)\b).*{KG}.*",
        "(peso|weight)( g| grams| gramas)?",
    ),
    "bags": (
        f"(({COUNT}|{NUMBER}|total)( de| of)? )?{_BAGS}( {_ASKED})?",
        f"bolsa|bag|{among(_BAGS)}",
    ),
    "quantity": (f".*{COUNT}.*", "amount|demanda?|solicitad[oa]s?|requested"),
    "hospital": (
        f"((nome|name){OF}( of)? )?hospital( name|{OF} (destino|solicitante))?",
        f"((nome|name){OF}( of)? )?{_PLACE}( name|{OF} (destino|solicitante))?",
        "(deliver|ship|send) to|entregar (em|n[oa]|para)|local de entrega",
        "name|nome|local|place|instituicao|clinica",
    ),
}
AMOUNT_ROLES = ("kg", "bags", "quantity")
TIME_ROLES = ("ready", "deliver_after", "deliver_by")
_ROLES = {
    "order": N_("Order"),
    "hospital": N_("Hospital"),
    "hospital_id": N_("Hospital's id"),
    "product": N_("Product"),
    "bags": N_("Bags"),
    "kg": N_("Kilograms"),
    "quantity": N_("Quantity"),
    "unit": N_("Unit of the quantity"),
    "one_product": N_("One product's quantity"),
    "priority": N_("Priority"),
    "status": N_("Status"),
    "date": N_("Date"),
    "ready": N_("Ready at"),
    "deliver_after": N_("Deliver after"),
    "deliver_by": N_("Deliver by"),
    "window": N_("Window"),
    "remarks": N_("Remarks"),
}
ORDER_SHEET = TableKind(
    "orders",
    Vocabulary(_PATTERNS),
    _ROLES,
    marks=(("hospital", "hospital_id", "code"), (*AMOUNT_ROLES, *USUAL_NAMES)),
    several=("one_product", "remarks"),
    amounts=(*AMOUNT_ROLES, "one_product"),
    offers={
        "hospitals": ("hospital",),
        "times": (*TIME_ROLES, "window"),
        "dates": ("date",),
        "priorities": ("priority",),
        "status": ("status",),
    },
)


def choose_columns(review: Review, products: ProductFinder) -> None:
    found = _found(review, products)
    assign_columns(review, found)
    columns, chosen = review.columns, review.choices.columns
    if columns.keys() >= {"bags", "quantity"} and not chosen.keys() & {"bags", "quantity"}:
        review.rivals["bags"] = sorted({*found["bags"], *found["quantity"]})
    # One of each pair says it all, and the user's choice goes first.
    for rivals in (({"bags"}, {"quantity"}), ({"deliver_after", "deliver_by"}, {"window"})):
        first, second = sorted(rivals, key=lambda roles: all(chosen.get(r) is None for r in roles))
        if columns.keys() & first:
            review.columns = columns = {
                r: c for r, c in columns.items() if r not in second - {*chosen}
            }
    ask_about_rivals(review, _ROLES)
    if not set(ORDER_SHEET.amounts) & {*review.roles().values()}:
        ask_for_column(review, "bags")
    code = next(iter(found.get("code", ())), None)
    if code is not None:
        _settle_code(review, code)
    ask_about_unused(review, CONTENTS)
    _ask_about_other_products(review)
    is_asked = any("hospital" in q.options or "hospital_id" in q.options for q in review.questions)
    if not columns.keys() & {"hospital", "hospital_id"} and not is_asked:
        ask_for_column(review, "hospital")
    review.require_answers()


def _found(review: Review, products: ProductFinder) -> dict[str, list[int]]:
    """The columns for each role, by their headers and by what they hold."""
    table, header, chosen = review.table, open_header(review), review.choices.columns
    # “Unidade” is a hospital as often as it is the unit of the quantity.
    units = [
        column
        for column, title in enumerate(header)
        if header_words(title) in _UNIT_HEADERS and holds(table, column, cell_unit)
    ]
    header = ["" if column in units else title for column, title in enumerate(header)]
    found = ORDER_SHEET.headers.candidates(header) | {"unit": units}
    found["remarks"] = [
        c for c, t in enumerate(header) if "remarks" in ORDER_SHEET.headers.candidates([t])
    ]
    # As a date, it would lose its time of day.
    found["date"] = [c for c in found.get("date", ()) if not any(map(_has_time, sample(table, c)))]
    if "product" in found or chosen.get("product") is not None:
        return found
    taken = {c for role, each in found.items() if role != "remarks" for c in each}
    spare = sorted({*range(len(header))} - taken - review.choices.chosen_columns)
    if "product" not in chosen and (named := [c for c in spare if holds(table, c, products.knows)]):
        return found | {
            "product": named,
            "remarks": [c for c in found["remarks"] if c not in named],
        }
    if each := [c for c, title in enumerate(header) if products.knows(product_in(title))]:
        others = {
            r: [c for c in cs if c not in each] for r, cs in found.items() if r not in AMOUNT_ROLES
        }
        return others | {"one_product": each * all(chosen.get(r) is None for r in AMOUNT_ROLES)}
    return found


def _ask_about_other_products(review: Review) -> None:
    """Beside a column for each product, one more of numbers may be a product of another name."""
    if "one_product" not in review.shared.values():
        return
    table, settled = (
        review.table,
        review.choices.chosen_columns | {q.about for q in review.questions},
    )
    for column in (column for column in spare_columns(review) if column not in settled):
        is_sum = "total" in header_words(table.header[column])
        if not is_sum and holds(table, column, lambda cell: parse_number(cell) is not None):
            words = _("“{column}” holds numbers, as the products' columns do. What is it?")
            roles = ("one_product", "remarks", UNUSED)
            ask_role(review, column, words.format(column=table.title(column)[:40]), roles)


def _has_time(cell: Cell) -> bool:
    return bool((moment := parse_moment(cell)) and moment.clock_s)


def _settle_code(review: Review, column: int) -> None:
    """A bare “Id” is the hospital's if it goes with the names, or if nothing else could name it."""
    columns, rows = review.columns, review.table.rows
    codes = [text(row.at(column)) for row in rows]
    if "hospital_id" in columns or "hospital_id" in review.choices.columns:
        role = "order"
    elif "hospital" in columns:
        named = zip(codes, (hospital_named(review, row) for row in rows), strict=True)
        agreeing = [review.matcher.with_id(code) == each for code, each in named if code and each]
        role = "hospital_id" if sum(agreeing) > len(agreeing) / 2 else "order"
    elif any(
        content_of(review.table, c, review.matcher) == "hospitals" for c in spare_columns(review)
    ):
        return
    elif len(codes) > 1 and codes == [str(n + 1) for n in range(len(codes))]:
        words = _("“{column}” counts 1, 2 and so on. What is it?")
        ask_role(
            review,
            column,
            words.format(column=review.table.title(column)),
            ("hospital_id", "order"),
        )
        return
    else:
        role = "hospital_id"
    if role not in review.choices.columns:
        columns.setdefault(role, column)


def hospital_named(review: Review, row: Row) -> Hospital | None:
    with suppress(InputError):
        return review.matcher.find(*hospital_cells(review, row))[0]
    return None


def hospital_cells(review: Review, row: Row) -> tuple[str, str]:
    """Its id and its name, which may share a cell, as in “10 - IECAC”."""
    code, name = (review.cell_text(row, role) for role in ("hospital_id", "hospital"))
    both, matcher = _ID_AND_NAME.fullmatch(name), review.matcher
    if both and not code and matcher.with_id(both[1]) and not matcher.singles_out(name):
        return both[1], both[2]
    return code, name


def product_in(title: str) -> str:
    """A header such as “Plasma (bags)” without its unit."""
    return " ".join(_AMOUNT.sub("", folded(title)).split())


def cell_unit(cell: Cell) -> str | None:
    words = folded(cell)
    if words in ("u", "un", "und", "unid", "unit", "unidade"):
        return "bags"
    if words in ("g", "gr", "grams", "gramas"):
        return "g"
    return None if " " in words else stated_unit(words)

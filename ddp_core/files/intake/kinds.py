"""What the column-mapping step needs to know of a kind of table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ddp_core.files.intake.headers import Vocabulary
from ddp_core.i18n import N_, _

# The role of a column that is known to be of no use.
UNUSED = "unused"


@dataclass(frozen=True)
class TableKind:
    """A role is a row of ``roles``, with its label, and its patterns in ``headers``.

    ``marks`` tell its sheet from a workbook's others: it has a role of each.
    ``several`` are the roles that more than one column may have.
    ``amounts`` are those that add up, so that a merged cell cannot count for each of its rows.
    ``offers`` are the roles that could use a column, by what it holds (see ``contents``).
    """

    name: str
    headers: Vocabulary
    roles: Mapping[str, str]
    marks: Sequence[Collection[str]] = ()
    several: Collection[str] = ()
    amounts: Collection[str] = ()
    offers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    reads_maps: bool = False

    def label(self, role: str) -> str:
        return _(N_("Not used") if role == UNUSED else self.roles[role])

    def is_shared(self, role: str) -> bool:
        return role == UNUSED or role in self.several

"""Choices by chance, and how likely one is to be tried again."""

from collections.abc import Sequence

import numpy as np

from ddp_core.solver.model.routing import Days


def odds_of(value: float | None, best_value: float, tries: int, patience: float) -> float:
    """As good as its best plan's ``value`` is. Without a plan, it fades with each try.

    At first, a choice whose plan is worse by the share ``patience`` is tried half as often.
    """
    if value is None:
        return 1 / (1 + tries**2 / 4)
    behind = value / max(best_value, 1e-9) - 1
    return 1 / (1 + (tries + 1) * (behind / patience) ** 2)


def drawn(rng: np.random.Generator, odds: list[float]) -> int:
    """The index of one of them."""
    return int(rng.choice(len(odds), p=np.divide(odds, sum(odds))))


def one_of_the_first(rng: np.random.Generator, plans: Sequence[Days], bias: int = 2) -> Days:
    return plans[int(len(plans) * rng.random() ** bias)]


def log_uniform(rng: np.random.Generator, ends: tuple[float, float]) -> float:
    return float(np.exp(rng.uniform(*np.log(ends))))

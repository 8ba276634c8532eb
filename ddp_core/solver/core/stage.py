"""A step of method ``auto`` that holds only for the rules and objectives that it names."""

import logging
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.objective import NAMES
from ddp_core.solver.core.rules import Rule, Scope

_log = logging.getLogger(__name__)
_Run = TypeVar("_Run", bound=Callable[..., object])


class Stage(NamedTuple, Generic[_Run]):
    name: str
    scope: Scope
    objectives: tuple[int, ...]
    run: _Run

    def supports(self, instance: Instance) -> bool:
        ranks_alike = instance.objective in self.objectives
        return ranks_alike and self.scope.holds(instance.rules, instance.size)

    def log_scope(self, instance: Instance) -> None:
        if lacking := Rule(instance.rules & ~int(self.scope.rules)):
            _log.info("%s: skipped, as it does not support %s", self.name, lacking.name)
        elif instance.objective not in self.objectives:
            _log.info("%s: skipped for the %s objective", self.name, NAMES[instance.objective])
        elif not self.supports(instance):
            _log.info("%s: skipped above %d visits", self.name, self.scope.max_visits)

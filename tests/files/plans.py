"""A plan with every feature, whose names try to be formulas and markup."""

from pathlib import Path

from ddp_core.files.formats import load_plan

RELEASED = Path(__file__).parent / "released" / "format-1"
AWKWARD = '=1+1 <b>&amp;</b> ]]> "x";\x0b{{ 7*7 }}'


def rich_plan():
    return load_plan(RELEASED / "plan.json")


def awkward_plan(name=AWKWARD):
    plan = rich_plan()
    renamed = {
        key: [each.replace(name=name) for each in getattr(plan.scenario, key)]
        for key in ("hospitals", "bases", "fleet", "no_fly")
    }
    return plan.replace(scenario=plan.scenario.replace(name=name, currency="<b>", **renamed))

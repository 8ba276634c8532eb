from ddp_core import rio
from tests.ui.test_plan_page import rerun


def test_a_coordinate_that_lost_its_minus_gets_a_warning(open_page):
    scenario = rio.scenario("C1")
    assert not rerun(open_page(scenario).switch_page("pages/hospitals.py")).warning
    first, *others = scenario.hospitals
    slipped = scenario.replace(hospitals=[first.replace(lat=-first.lat), *others])
    (warning,) = rerun(open_page(slipped).switch_page("pages/hospitals.py")).warning
    assert "minus sign" in warning.value
    assert first.label in warning.value

import numpy as np
import pytest

from ddp_core import InputError
from ddp_core.flight.power_fit import Airframe, fit_power, hover_power_kw


def test_hover_power_follows_equation_3_42():
    # 16 kg on one 3.87 m² disc: 64 × √(9.81³ / (2 × 1.204 × 3.87)) W.
    assert hover_power_kw(Airframe(), np.array([10.0])) == pytest.approx([0.6441], abs=1e-4)
    assert hover_power_kw(Airframe(rotors=4), np.array([10.0])) == pytest.approx([0.322], abs=1e-4)


def test_the_fit_gives_the_thesiss_alpha_and_beta():
    fit = fit_power(Airframe(), 5, 19)
    assert round(fit.alpha_kw_per_kg, 4) == 0.0638
    assert 0.018 <= fit.beta_kw <= 0.020
    assert fit.worst_error == pytest.approx(0.08, abs=0.01)


def test_a_light_drone_gets_no_negative_beta():
    fit = fit_power(Airframe(own_mass_kg=1), 5, 19)
    assert fit.beta_kw == 0
    assert fit.hover_kw[0] < fit.line_kw[0] < fit.line_kw[-1] < fit.hover_kw[-1]


def test_an_empty_range_of_loads_is_refused():
    with pytest.raises(InputError, match="heaviest load"):
        fit_power(Airframe(), 5, 5)

from decimal import Decimal, localcontext

import numpy as np
import pytest

from tribocore.physics.oil.micropolar import micropolar_flow, micropolar_shear

GAP = 5e-6


@pytest.mark.parametrize("length", np.geomspace(1e-8, 1e-1, 22))
def test_flow_follows_the_formula_where_floats_would_cancel(length):
    with localcontext(prec=80):
        h, size, n = Decimal(GAP), Decimal(length), Decimal("0.7")
        growth = (n * h / size).exp()
        exact = 1 + 12 * (size / h) ** 2 - 6 * n * size / h * (growth + 1) / (growth - 1)
    assert micropolar_flow(GAP, length, 0.7) == pytest.approx(float(exact), rel=1e-11)


@pytest.mark.parametrize(("length", "coupling"), [(0.0, 0.7), (1e-14, 0.7), (1e-6, 0.0), (1e-6, 1e-5)])
def test_a_small_length_or_coupling_is_newtonian(length, coupling):
    assert micropolar_flow(GAP, length, coupling) == pytest.approx(1, abs=1e-7)
    assert micropolar_shear(GAP, length, coupling) == pytest.approx(1, abs=1e-7)


def test_a_large_length_thickens_the_oil_by_the_coupling():
    assert micropolar_flow(GAP, 1.0, 0.7) == pytest.approx(1 - 0.7**2)
    assert micropolar_shear(GAP, 1.0, 0.7) == pytest.approx(1 / (1 - 0.7**2))

"""More shaft signals than the conformance suite has time for, on the unit that is most sensitive to them."""

import math

import numpy as np
import pytest
from bench import fired, started
from shaft_signals import FAULTS, random_wiring

from tribocore.physics.status import ANGLE_IGNORES_SPEED, ANGLE_LOST, ANGLE_TRACKED
from tribocore.schema.loading import load_model

STEP = 1e-4


def energies(unit, durations, inputs):
    inputs, rows = {name: signal for name, signal in inputs.items() if name in unit.variables}, []
    for duration, *row in np.column_stack([durations, *inputs.values()]).tolist():
        for name, value in zip(inputs, row, strict=True):
            unit[name] = value
        unit.step(duration)
        rows.append(unit["friction_energy"])
    return np.array(rows)


def ring_pack(**parameters):
    return started("RingPack", load_model(), **parameters)


@pytest.mark.parametrize("kind", FAULTS)
@pytest.mark.parametrize("seed", range(6))
def test_random_faults_leave_the_mean_friction(kind, seed):
    wiring, losses = random_wiring(kind, seed), []
    for signals in (wiring.clean().signals(3), wiring.signals(3)):
        unit, times = ring_pack(use_speed_input=seed % 2), np.cumsum(signals[0])
        energy = energies(unit, *signals)
        losses.append(energy[-1] - np.interp(times[-1] / 3, times, energy))
    assert losses[1] == pytest.approx(losses[0], rel=0.03)
    assert not unit.unit.status.warnings & (ANGLE_LOST | ANGLE_IGNORES_SPEED)


@pytest.mark.parametrize(
    "spoil",
    [lambda angle: np.floor(angle / math.radians(6)) * math.radians(6), lambda angle: np.repeat(angle[::10], 10)],
    ids=["counted", "held"],
)
def test_a_rough_angle_is_followed_from_rest_through_a_reversal_to_rest(spoil):
    times = STEP * np.arange(10000)
    angle = 1 + STEP * np.cumsum(150 * np.sin(np.pi * times / 0.4) * (times < 0.8))
    durations, pressure, unit = np.full(len(times), STEP), fired(angle), ring_pack()
    expected = energies(ring_pack(), durations, {"crank_angle": angle, "gas_pressure": pressure})
    found = energies(unit, durations, {"crank_angle": spoil(angle), "gas_pressure": pressure})
    assert found[-1] == pytest.approx(expected[-1], rel=0.03)
    assert found[-1] == found[-500]
    assert unit.unit.status.warnings & (ANGLE_TRACKED | ANGLE_LOST) == ANGLE_TRACKED


def test_a_signal_that_has_mended_is_differenced_again():
    angle = 200 * STEP * np.arange(700.0)
    angle[:100] = np.repeat(angle[:100:2], 2)
    angle[-1] = angle[-2] + 150 * STEP
    unit = ring_pack()
    energies(unit, np.full(700, STEP), {"crank_angle": angle})
    assert unit["power_loss"] == pytest.approx(150 * unit["friction_torque"], rel=1e-9)


def test_an_angle_that_agrees_with_the_speed_is_never_doubted():
    speeds = np.random.default_rng(0).choice([0, 50, -200, 400], 200)
    unit = ring_pack(use_speed_input=True)
    energies(unit, np.full(200, STEP), {"crank_angle": STEP * (np.cumsum(speeds) - speeds), "crank_speed": speeds})
    assert not unit.unit.status.warnings & ANGLE_TRACKED


def test_an_encoders_first_count_may_come_at_once():
    angle = math.radians(6) * np.floor(0.999 + np.arange(3000) * 0.02)  # 2000 rpm, in steps of 10 us
    unit = ring_pack()
    energies(unit, np.full(3000, 1e-5), {"crank_angle": angle})
    assert unit["power_loss"] / unit["friction_torque"] == pytest.approx(2000 * math.pi / 30, rel=0.01)

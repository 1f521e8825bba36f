"""A crank's true motion, and what real wiring makes of its angle."""

import math
from typing import NamedTuple

import numpy as np
from bench import fired

TURN = 2 * math.pi


class Wiring(NamedTuple):
    """Each field spoils the signal in one way. Steps and holds repeat as often as needed."""

    steps: tuple[float, ...] = (1e-4,)
    holds: tuple[int, ...] = (1,)  # in steps
    count: float = 0.0  # of an encoder, in degrees
    single_after: float = 0.0  # s; the angle is in single precision, and has been growing for this long
    crank_first: bool = False  # the angle is that of the step's end
    wrap: float = math.inf
    rpm: float = 2000.0
    ripple: float = 0.0  # of the speed, at twice a turn
    start: float = 0.0

    def clean(self):
        return Wiring(self.steps, rpm=self.rpm, ripple=self.ripple, start=self.start)

    def signals(self, cycles):
        """The steps' lengths, and the inputs for each. The last step is cut to end with the last cycle."""
        speed, end = self.rpm * math.pi / 30, cycles * 120 / abs(self.rpm)
        times = np.cumsum(np.resize(self.steps, int(end / np.mean(self.steps)) + 2 * len(self.steps)))
        times = np.concatenate([[0], times[times < end - 1e-9], [end]])
        phase = 2 * (self.start + speed * times)
        true = self.start + speed * times + self.ripple / 2 * np.sin(phase)
        angle = true[1:] if self.crank_first else true[:-1]
        holds = np.resize(self.holds, len(angle))
        angle = angle[np.repeat(np.cumsum(holds) - holds, holds)[: len(angle)]]
        if self.count:
            angle = math.radians(self.count) * np.floor(angle / math.radians(self.count) + 1e-9)
        if self.single_after:
            angle = (angle + 2 * TURN * round(speed * self.single_after / (2 * TURN))).astype(np.float32).astype(float)
        pressure = fired(true[:-1])
        return np.diff(times), {
            "crank_angle": angle % self.wrap if self.wrap < math.inf else angle,
            "crank_speed": speed * (1 + self.ripple * np.cos(phase[:-1])),
            "gas_pressure": pressure,
            "load_y": -1e-3 * pressure,
        }


def random_wiring(kind, seed):
    """One kind of fault, in a random size, on a crank with a random speed, ripple, start and wrap."""
    random = np.random.default_rng([seed, *kind.encode()])
    step, rpm = 10 ** random.uniform(-4.5, -3.7), random.uniform(800, 5000)
    longest_hold = max(2, min(20, int(30 / (6 * rpm * step))))  # up to 30 degrees
    uneven = tuple(step * 10 ** random.uniform(-random.uniform(0.2, 2), 0, 97))
    faults = {
        "hold": {"holds": (int(random.integers(2, longest_hold + 1)),)},
        "uneven holds": {"holds": tuple(random.integers(1, longest_hold + 1, 53))},
        "count": {"count": 360 / random.choice([36, 60, 120, 360, 720, 1024])},
        "single": {"single_after": random.uniform(100, 2000), "wrap": math.inf},
        "crank first": {"crank_first": True, "steps": tuple(np.divide(uneven, np.mean(uneven)) * step)},
        "all": {"holds": (2,), "count": 1.0, "crank_first": True, "steps": (step, 0.6 * step, 0.8 * step)},
    }
    crank = {"rpm": rpm, "ripple": random.uniform(0, 100 / rpm), "start": random.uniform(0, 2 * TURN)}
    return Wiring(**{"steps": (step,), "wrap": random.choice([TURN, 2 * TURN, math.inf]), **crank} | faults[kind])


FAULTS = ("hold", "uneven holds", "count", "single", "crank first", "all")

# The cases that release 1.0.0 got wrong, with the parameters to set.
LISTED = {
    "held for 2 steps": (Wiring(holds=(2,)), {}),
    "held for 10 steps": (Wiring(holds=(10,)), {}),
    "held, with the speed": (Wiring(holds=(2,)), {"use_speed_input": True}),
    "counts of 1 degree": (Wiring((5e-5,), count=1), {}),
    "counts of 6 degrees": (Wiring((5e-5,), count=6), {}),
    "single precision": (Wiring(single_after=600), {}),
    "crank first, alternating": (Wiring((1e-4, 5e-5), crank_first=True), {}),
    "crank first, one tiny step": (Wiring((1e-4,) * 49 + (1e-6,), crank_first=True), {}),
}

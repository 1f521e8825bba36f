"""The values that are seldom known, and how far off an assumed one may plausibly be.

The factors are illustrative: a judgement of the spread among engines of one size, and no survey.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.schema.model import Model


class Plausible(NamedTuple):
    """Values that move together, evenly in their logarithm, from their own over `factor` to their own times it."""

    title: str
    factor: float
    paths: tuple[str, ...]  # the first names them all


class Assumption(NamedTuple):
    title: str
    factor: float
    values: dict[str, float]

    def at(self, place: float) -> dict[str, float]:
        """`place` runs from -1 to 1."""
        return {path: value * self.factor**place for path, value in self.values.items()}


def plausible_ranges(model: Model) -> Iterator[Plausible]:
    rings = {f"rings[{number}]": ring for number, ring in enumerate(model.rings, 1)}
    yield Plausible("Oil viscosity, within its grade", 1.08, ("oil.kv100", "oil.kv40", "oil.hths"))
    yield Plausible("Liner roughness", 1.5, ("liner.roughness", "liner.peak_deviation", "liner.peak_offset"))
    yield Plausible("Packing of the liner's peaks", 1.5, ("liner.peak_packing",))
    yield Plausible("Correlation length of the honing", 2, ("liner.correlation_length",))
    yield Plausible("Oil on the liner", 2, ("ring_pack.oil_film",))
    yield Plausible("Boundary friction of the rings", 1.3, tuple(f"{ring}.boundary_coefficient" for ring in rings))
    for number, (ring, given) in enumerate(rings.items(), 1):
        tension = "tangential_force" if given.tangential_force else "elastic_pressure"
        width, crown = ("land_width", "land_crown") if given.land_width else ("width", "crown")
        yield Plausible(f"Tension of ring {number}", 1.4, (f"{ring}.{tension}",))
        yield Plausible(f"Running width of ring {number}", 1.25, (f"{ring}.{width}",))
        yield Plausible(f"Crown of ring {number}", 2, (f"{ring}.{crown}",))
    yield Plausible("Reciprocating mass", 1.25, ("crank.reciprocating_mass",))
    for table, name in (("big_end", "Big end"), ("main_bearing", "Main bearing")):
        yield Plausible(f"{name} diameter", 1.1, (f"{table}.diameter",))
        yield Plausible(f"{name} width", 1.15, (f"{table}.width",))
        yield Plausible(f"{name} clearance", 1.4, (f"{table}.radial_clearance",))
    yield Plausible("Roughness of the shells", 1.5, ("big_end.roughness", "main_bearing.roughness"))
    if model.skirt.solved:
        yield Plausible("Skirt clearance", 2, ("skirt.clearance",))
        yield Plausible("Arc of the skirt's panels", 1.25, ("skirt.half_arc",))
        yield Plausible("Barrel of the skirt", 1.5, ("skirt.top_drop", "skirt.bottom_drop"))
        yield Plausible("Compliance of the skirt", 2, ("skirt.compliance",))
        yield Plausible("Skirt roughness", 1.5, ("skirt.roughness",))
    else:
        yield Plausible("Skirts, against the correlation", 1.4, ("empirical.skirt_scale",))
    yield Plausible("Friction of the piston pins", 1.5, ("empirical.pin_coefficient",))
    yield Plausible("Valve train, against the correlation", 1.4, ("empirical.valve_train_scale",))
    yield Plausible("Auxiliaries, against the correlation", 1.5, ("empirical.auxiliary_scale",))
    yield Plausible("Seals, against the correlation", 1.5, ("empirical.seal_scale",))


def assumptions(model: Model, used: Mapping[str, float], origins: Model) -> dict[str, Assumption]:
    """Those that the user did not give in `origins`, by path. `used` has what the values left at 0 stand for."""
    own, found = {entry.path: entry.value for entry in model.entries()}, {}
    for title, factor, (path, *others) in plausible_ranges(model):
        values = {path: own[path] or used.get(path, 0.0)} | {other: own[other] for other in others if own[other]}
        assumption = Assumption(title, factor, values)
        if values[path] and all(origins.origin(each) != "given" for each in values) and _is_free(model, assumption):
            found[path] = assumption
    return found


def _is_free(model: Model, assumption: Assumption) -> bool:
    """Not if the value means nothing here, as a crown on a face of points, or if other values pin it."""
    try:
        for end in (-1, 1):
            model.changed(assumption.at(end))
    except TribocoreError:
        return False
    return True

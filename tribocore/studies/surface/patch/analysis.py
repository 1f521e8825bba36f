"""From an areal map to its parameters and resolved tables, and to a liner that has them."""

import math
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.profiles.areal_map import ArealMap, in_metres
from tribocore.files.profiles.maps import HeightMap, check_map_size
from tribocore.files.profiles.reading import read_profile
from tribocore.files.profiles.source import read_surface
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.physics.surfaces.contact import contact_modulus, greenwood_tripp_scales
from tribocore.schema.liner import Liner, ResolvedGap
from tribocore.schema.rings import Ring
from tribocore.studies.surface.analysis import (
    STANDARD_CUTOFFS,
    SurfaceAnalysis,
    analyse_profile,
    liner_text,
    measured_liner,
)
from tribocore.studies.surface.patch.areal import Areal, areal_parameters, decay_lengths, groove_directions
from tribocore.studies.surface.patch.prepare import FEWEST_LINES, Patch, prepare_patch
from tribocore.studies.surface.patch.tables import Factors, Resolved, nearest_gap, resolve_patch
from tribocore.studies.surface.roughness import amplitudes, find_peaks, fit_plateau

_ELASTIC_KEYS = ("youngs_modulus", "poisson_ratio")
_STEEPEST = 0.2  # slope up to which Reynolds' equation holds
_FITTED_RATIO = 0.15
_WIDEST_SPREAD = 0.15  # of the pressure flow, from quarter to quarter
_WIDEST_LIFT_SPREAD = 0.5
_MOST_ASKEW = math.radians(8)


@dataclass(frozen=True, eq=False)
class MapAnalysis(Result):
    """Of one map, in SI."""

    name: str
    areal: Areal
    gaps: Floats  # between the mean planes
    resolved: Factors
    spread: Factors  # the standard deviation of the four quarters
    liner: Liner
    notes: list[str]
    warnings: list[str]
    # For the report
    _patch: Patch
    _solution: Resolved
    _conditions: dict[str, Any]
    _middle_line: dict[str, Any]

    def summary(self) -> dict[str, Any]:
        tables = {
            key: {name: column.tolist() for name, column in asdict(getattr(self, key)).items()}
            for key in ("resolved", "spread")
        }
        (along, across), spacing = self._patch.heights.shape, self._patch.spacing
        extent = {
            "points_along": along,
            "points_across": across,
            "spacing_along": spacing[0],
            "spacing_across": spacing[1],
        }
        return {
            **self._middle_line,
            "format": 1,
            "patch": extent | self._conditions,
            "areal": asdict(self.areal),
            "gaps": self.gaps.tolist(),
            **tables,
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def liner_toml(self) -> str:
        """A file for `liner = "FILE"` in a model file."""
        return liner_text(self.liner)

    def _headline(self) -> str:
        return f"{self.name}, Sq {self.areal.sq * 1e6:.3g} um, Ssk {self.areal.ssk:.2f}, at {len(self.gaps)} gaps"

    def _table(self) -> dict[str, Floats]:
        return {"gap": self.gaps, **asdict(self.resolved)}


def analyse_map(
    areal_map: ArealMap,
    *,
    axis: str = "y",
    cutoff: float | None = None,
    form_degree: int = 2,
    suppress_valleys: bool = False,
    hardness: float = 2.5e9,
) -> MapAnalysis:
    """Describe a liner's map, and resolve the flow, lift and contact on it.

    `axis` is the map's direction along the cylinder's axis, "x" or "y". `hardness` caps the contact pressure, in Pa.
    The other options are those of `analyse_profile`.
    """
    cutoff = STANDARD_CUTOFFS[0] if cutoff is None else cutoff
    _check(areal_map, axis, cutoff, form_degree, hardness)
    notes, warnings = list(areal_map.notes), list(areal_map.warnings)
    notes.append(f"The rings are taken to slide along the map's {axis}; --axis sets that.")
    patch = prepare_patch(areal_map, axis, form_degree, cutoff, suppress_valleys, notes, warnings)
    areal = areal_parameters(patch)
    modulus = contact_modulus(*(table.model_fields[key].default for table in (Liner, Ring) for key in _ELASTIC_KEYS))
    solution = resolve_patch(patch, modulus, hardness, warnings)
    liner = _statistical_liner(areal_map.name, patch, solution, modulus, warnings)
    warnings += _doubts(patch, areal, solution, axis)
    keys = {key: getattr(liner, key) for key in liner.model_fields_set}
    rows = _resolved_rows(areal_map.name, solution, areal.sq, liner.correlation_length, modulus)
    return MapAnalysis(
        name=areal_map.name,
        areal=areal,
        gaps=solution.gaps,
        resolved=solution.mean,
        spread=solution.spread,
        liner=Liner(**keys, resolved=rows),
        notes=notes,
        warnings=warnings,
        _patch=patch,
        _solution=solution,
        _conditions={"axis": axis, "cutoff": cutoff, "contact_modulus": modulus, "hardness": hardness},
        _middle_line={},
    )


def analyse_file(
    path: str | os.PathLike[str], reading: dict[str, Any], filters: dict[str, Any], resolving: dict[str, Any]
) -> MapAnalysis | SurfaceAnalysis | None:
    """None unless the file holds a map that is large enough. The middle line's statistics are kept in any case."""
    found = read_surface(Path(path), reading["sheet"], reading["column"], whole_map=True)
    if not isinstance(found, HeightMap) or min(found.heights.shape) < FEWEST_LINES:
        return None
    check_map_size(found.source.path, found.heights.shape)
    line = None
    with suppress(TribocoreError):  # the line may be too short, or have a gap
        line = analyse_profile(read_profile(path, **reading), **filters)
    try:
        result = analyse_map(in_metres(found, reading["spacing"], reading["height_unit"]), **filters, **resolving)
    except TribocoreError as error:
        if line is None or resolving:
            raise
        line.warnings.append(f"There are no areal results, only those of the middle line. {error}")
        return line
    return replace(result, _middle_line=line.summary()) if line else result


def _check(areal_map: ArealMap, axis: str, cutoff: float, form_degree: int, hardness: float) -> None:
    name, spacings = areal_map.name, (areal_map.spacing_x, areal_map.spacing_y)
    if np.ndim(areal_map.heights) != 2:
        raise TribocoreError(f"{name} is no map: its heights need rows and columns.")
    check_map_size(name, np.shape(areal_map.heights))
    if axis not in ("x", "y"):
        raise TribocoreError(f"--axis is {axis!r}. Give x or y: the map's direction along the cylinder's axis.")
    if not 0 <= form_degree <= 6:
        raise TribocoreError(f"--form-degree is {form_degree}. Give 0 (the mean), 1 (a plane), 2 (a bore), up to 6.")
    if not 1e8 <= hardness <= 5e10:
        raise TribocoreError(f"The hardness is {hardness:g} Pa. Give 0.1 to 50 GPa.")
    if not all(1e-10 <= step <= 1e-3 for step in spacings):
        apart = " by ".join(f"{step:g}" for step in spacings)
        raise TribocoreError(f"{name} has points {apart} m apart. Give --spacing, 0.1 nm to 1 mm.")
    if not (cutoff == 0 or cutoff >= 20 * max(spacings)):
        raise TribocoreError(
            f"{name} has points {max(spacings) * 1e6:g} um apart, which do not suit a cutoff of {cutoff * 1e3:g} mm. "
            "Check --spacing, or give a longer --cutoff (0 for no filter)."
        )


def _statistical_liner(name: str, patch: Patch, solution: Resolved, modulus: float, warnings: list[str]) -> Liner:
    """What the laws need for the ring's own roughness, and for the finishes that wear leaves."""
    heights = patch.heights.ravel()
    peaks = find_peaks(patch.heights.T.ravel(), patch.spacing[0])
    if peaks is None:
        raise TribocoreError(f"{name} has no peaks along the cylinder's axis. Check --axis and --spacing.")
    across, along = decay_lengths(patch, 1 / math.e, np.array([0, math.pi / 2]))
    values = amplitudes(heights, heights.size)
    # Greenwood and Tripp's law is made to press as hard as the resolved contact does, well into the plateau.
    row = nearest_gap(solution.gaps, heights, _FITTED_RATIO)
    sharpness = values.q / peaks.radius
    pressed = (
        np.mean(np.maximum(heights - solution.gaps[row], 0) ** 2.5)
        * greenwood_tripp_scales(1, sharpness, values.q, modulus)[0]
    )
    packing = math.sqrt(solution.mean.contact_pressure[row] / pressed) if pressed else 0.0
    fitted = {"orientation": along / across, "correlation_length": along}
    fitted |= {"peak_packing": min(packing, 1), "peak_sharpness": sharpness * max(packing, 1) ** 4}
    return measured_liner(
        f"Measured map {name}", "measured", heights, values, peaks, fit_plateau(heights), warnings, **fitted
    )


def _resolved_rows(
    name: str, solution: Resolved, roughness: float, length: float, modulus: float
) -> tuple[ResolvedGap, ...]:
    mean, lift_unit = solution.mean, length / roughness**2
    columns = [solution.gaps / roughness, mean.pressure_flow, mean.excess / roughness, mean.shear_flow / roughness]
    columns += [mean.shear, mean.lift_99 / lift_unit, mean.lift_90 / lift_unit, mean.lift_70 / lift_unit]
    columns += [mean.contact_pressure / modulus, mean.contact_area]
    try:
        return tuple(ResolvedGap.model_validate(row) for row in np.transpose(columns).tolist())
    except ValueError:
        raise TribocoreError(
            f"{name} gives factors that no liner has. Check --spacing and --height-unit, or give --profile."
        ) from None


def _doubts(patch: Patch, areal: Areal, solution: Resolved, axis: str) -> list[str]:
    doubts = []
    if not 2e-9 < areal.sq < 20e-6:
        doubts.append(f"An Sq of {areal.sq * 1e6:.3g} um is unusual for a machined surface. Check --height-unit.")
    if areal.sdq > _STEEPEST:
        doubts.append(
            f"The slopes are steep (Sdq {areal.sdq:.2g}). Reynolds' equation holds up to about {_STEEPEST}, so the "
            "flow in the grooves and the lift are only indicative."
        )
    if areal.sal < 2 * max(patch.spacing):
        doubts.append(
            "The heights change from one point to the next, so the factors depend on the spacing. Measure finer."
        )
    side = min(count * step for count, step in zip(patch.heights.shape, patch.spacing, strict=True))
    row = solution.flow_row
    spread = solution.spread.pressure_flow[row] / solution.mean.pressure_flow[row]
    if side < 15 * areal.sal or spread > _WIDEST_SPREAD:
        doubts.append(
            f"The patch may not stand for the liner: it is {side / areal.sal:.0f} correlation lengths wide, and the "
            f"flow through its quarters differs by {spread:.0%}. Measure a larger area, or give a shorter --cutoff."
        )
    lift, lift_spread = solution.mean.lift_90[row], solution.spread.lift_90[row]
    if lift_spread > _WIDEST_LIFT_SPREAD * lift:
        doubts.append(
            f"The lift of the four quarters differs by {lift_spread / lift:.0%}, so their mean is uncertain by about "
            "half of that. Compare maps from several places."
        )
    if grooves := groove_directions(patch):
        askew = abs(sum(grooves) - math.pi) / 2
        if askew > _MOST_ASKEW:
            doubts.append(
                f"The grooves lie {math.degrees(askew):.0f} deg askew, so the map's edges may not follow the "
                "cylinder's axis. The flow is resolved along an edge."
            )
        elif grooves[0] > math.pi / 4:
            doubts.append(
                "The grooves run more along the cylinder's axis than around it. Unless the honing is helical, give "
                f"--axis {'x' if axis == 'y' else 'y'}."
            )
    return doubts

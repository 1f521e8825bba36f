"""From a measured profile to its roughness statistics and to a liner table."""

import json
import math
import typing
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from tribocore.components.parts.surface import abbott_ratios
from tribocore.errors import TribocoreError
from tribocore.files.profiles.reading import FEWEST_POINTS, Profile
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.physics.surfaces.heights import FARTHEST_HEIGHT
from tribocore.physics.surfaces.pearson import KURTOSIS_MARGIN
from tribocore.schema.liner import AbbottPoint, Distribution, Liner, ResolvedGap
from tribocore.schema.model import FIRST_FORMAT
from tribocore.schema.quantities import format_quantity
from tribocore.schema.table import Range, nearest
from tribocore.studies.surface.pearson import Pearson
from tribocore.studies.surface.roughness import (
    Amplitudes,
    Peaks,
    Plateau,
    abbott_heights,
    amplitudes,
    correlation_length,
    find_peaks,
    fit_plateau,
    mean_line,
    remove_form,
)

STANDARD_CUTOFFS = (0.8e-3, 0.25e-3, 0.08e-3, 0.025e-3, 0.008e-3)
NOISE_CUTOFF = 2.5e-6  # lambda s; without it, the peaks would be those of the instrument's noise
_SUMMITS_PER_PEAK_SQUARED = 1.2  # Nayak's (1971) ratio for an isotropic Gaussian surface
_FEWEST_PER_CUTOFF = 20


@dataclass(frozen=True, eq=False)
class SurfaceAnalysis(Result):
    """Statistics of one profile, in SI. All but `primary` describe the roughness profile."""

    name: str
    spacing: float
    cutoff: float  # 0 if nothing was filtered
    primary_profile: Floats
    waviness_profile: Floats
    roughness_profile: Floats  # without half a cutoff at each end
    primary: Amplitudes
    roughness: Amplitudes
    correlation_length: float
    peaks: Peaks
    plateau: Plateau
    pearson: Pearson
    liner: Liner
    notes: list[str]
    warnings: list[str]

    def summary(self) -> dict[str, Any]:
        ratios = np.linspace(0, 1, 101)
        curve = abbott_heights(self.roughness_profile, ratios)
        lowest, highest = (bound if math.isfinite(bound) else None for bound in self.pearson.bounds)
        return {
            "format": 1,
            "points": len(self.primary_profile),
            "spacing": self.spacing,
            "length": len(self.primary_profile) * self.spacing,
            "cutoff": self.cutoff,
            **{key: asdict(getattr(self, key)) for key in ("primary", "roughness", "peaks", "plateau")},
            "correlation_length": self.correlation_length,
            "pearson": {
                "type": self.pearson.type,
                "j_shaped": self.pearson.j_shaped,
                "lowest": lowest,
                "highest": highest,
            },
            "abbott_curve": {"material_ratio": ratios.tolist(), "height": curve.tolist()},
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def liner_toml(self) -> str:
        """A file for `liner = "FILE"` in a model file."""
        return liner_text(self.liner)

    def _headline(self) -> str:
        rough = self.roughness
        return f"{self.name}, Ra {rough.a * 1e6:.3g} um, Rq {rough.q * 1e6:.3g} um, Rsk {rough.sk:.2f}"

    def _table(self) -> dict[str, Floats]:
        primary, waviness = self.primary_profile, self.waviness_profile
        ends = (len(primary) - len(self.roughness_profile)) // 2
        roughness = np.full(len(primary), np.nan)
        roughness[ends : ends + len(self.roughness_profile)] = self.roughness_profile
        position = self.spacing * np.arange(len(primary))
        return {"position [m]": position, "primary [m]": primary, "waviness [m]": waviness, "roughness [m]": roughness}


def liner_text(liner: Liner) -> str:
    """The keys that were set, as a file."""
    lines = [f"format = {FIRST_FORMAT}", "", "[liner]"]
    for key, declared in Liner.model_fields.items():
        value = getattr(liner, key)
        if key not in liner.model_fields_set:
            continue
        if key == "resolved":
            rows = (f"    [{', '.join(f'{number:.6g}' for _, number in row)}],\n" for row in value)
            text = f"[\n    # {', '.join(ResolvedGap.model_fields)}\n{''.join(rows)}]"
        elif isinstance(value, tuple):
            rows = (f'    [{p.material_ratio:.10g}, "{format_quantity(p.height, "um")}"],\n' for p in value)
            text = f"[\n{''.join(rows)}]"
        elif isinstance(value, str):
            text = json.dumps("".join(filter(str.isprintable, value)), ensure_ascii=False)
        else:
            display = _limits(key).display
            text = f"{value:.6g}" if display == "1" else f'"{format_quantity(value, display)}"'
        lines += [f"# {declared.description}", f"{key} = {text}"]
    return "\n".join(lines) + "\n"


def analyse_profile(
    profile: Profile,
    *,
    cutoff: float | None = None,
    form_degree: int = 1,
    suppress_valleys: bool = False,
    distribution: str = "measured",
) -> SurfaceAnalysis:
    """Remove form, split off waviness, and describe the roughness.

    `cutoff` is the Gaussian filter's, in metres: by default 0.8 mm, or the next shorter standard one that
    fits; 0 filters nothing. `suppress_valleys` filters twice, as ISO 13565-1 does for plateau surfaces.
    `distribution` is the shape that the result's `liner` has.
    """
    _check(profile, form_degree, distribution)
    notes, warnings = list(profile.notes), list(profile.warnings)
    spacing, cutoff = profile.spacing, _choose_cutoff(profile, cutoff, warnings)
    primary = remove_form(profile.heights, form_degree)
    waviness = mean_line(primary, spacing, cutoff) if cutoff else np.zeros_like(primary)
    if cutoff and suppress_valleys:
        waviness = mean_line(np.maximum(primary, waviness), spacing, cutoff)
    margin = round(cutoff / spacing / 2)
    rough = (primary - waviness)[margin : len(primary) - margin]
    rough -= rough.mean()
    if rough.std() <= max(1e-9 * np.abs(profile.heights).max(), 1e-30):
        raise TribocoreError(
            f"{profile.name} is flat: nothing is left once its form is removed. Check that the stylus "
            "touched, and that --column names the heights."
        )
    peaks = find_peaks(mean_line(rough, spacing, NOISE_CUTOFF), spacing)
    if peaks is None:
        raise TribocoreError(
            f"{profile.name} has fewer than two peaks: it is flat, or too short for its roughness. "
            "Check --spacing and --column, or measure a longer profile."
        )
    values = amplitudes(rough, min(2 * margin, len(rough)) or len(rough) // 5)
    pearson = Pearson(0.0, values.q, values.sk, max(values.ku, values.sk**2 + 1 + 2 * KURTOSIS_MARGIN))
    plateau = fit_plateau(rough)
    length = correlation_length(rough, spacing)
    warnings += _doubts(rough, values, pearson, length / spacing)
    if values.sk < -1 and cutoff and not suppress_valleys:
        notes.append("Deep valleys pull the mean line down and raise false peaks beside them: try --suppress-valleys.")
    liner = measured_liner(f"Measured profile {profile.name}", distribution, rough, values, peaks, plateau, warnings)
    unfiltered = amplitudes(primary, len(primary))
    return SurfaceAnalysis(
        name=profile.name,
        spacing=spacing,
        cutoff=cutoff,
        primary_profile=primary,
        waviness_profile=waviness,
        roughness_profile=rough,
        primary=unfiltered,
        roughness=values,
        correlation_length=length,
        peaks=peaks,
        plateau=plateau,
        pearson=pearson,
        liner=liner,
        notes=notes,
        warnings=warnings,
    )


def _check(profile: Profile, form_degree: int, distribution: str) -> None:
    if distribution not in (known := list(typing.get_args(Distribution))):
        raise TribocoreError(f"--distribution {distribution!r} is not known. {nearest(distribution, known)}")
    if not 0 <= form_degree <= 6:
        raise TribocoreError(f"--form-degree is {form_degree}. Give 0 (the mean), 1 (a line), 2 (an arc), up to 6.")
    if len(profile.heights) < FEWEST_POINTS:
        raise TribocoreError(f"{profile.name} is too short: it needs at least {FEWEST_POINTS} points.")
    if not np.isfinite(profile.heights).all():
        raise TribocoreError(f"{profile.name} has a gap: a height is not a finite number. Fill it, or cut it off.")
    if not 1e-10 <= profile.spacing <= 1e-3:
        raise TribocoreError(f"{profile.name} has points {profile.spacing:g} m apart. Give --spacing, 0.1 nm to 1 mm.")


def _choose_cutoff(profile: Profile, cutoff: float | None, warnings: list[str]) -> float:
    length = f"{profile.length * 1e3:.4g} mm"
    if cutoff is None:
        cutoff = next((c for c in STANDARD_CUTOFFS if profile.length >= 2 * c), STANDARD_CUTOFFS[-1])
        if cutoff < STANDARD_CUTOFFS[0]:
            warnings.append(
                f"The profile, {length} long, is too short for the usual cutoff of 0.8 mm. "
                f"{cutoff * 1e3:g} mm is used, which leaves out longer roughness."
            )
    if not cutoff >= 0:
        raise TribocoreError(f"--cutoff is {cutoff * 1e3:g} mm. Give a positive wavelength, or 0 for no filter.")
    if profile.length < 2 * cutoff * (1 - 1e-9):
        raise TribocoreError(
            f"{profile.name} is too short: {length} is less than twice the cutoff of {cutoff * 1e3:g} mm. "
            "Check --spacing, or give a shorter --cutoff (0 for no filter)."
        )
    if 0 < cutoff < _FEWEST_PER_CUTOFF * profile.spacing:
        raise TribocoreError(
            f"{profile.name} has points {profile.spacing * 1e6:g} um apart, too coarse for a cutoff of "
            f"{cutoff * 1e3:g} mm. Check --spacing, or give a longer --cutoff (0 for no filter)."
        )
    return cutoff


def _doubts(rough: Floats, values: Amplitudes, pearson: Pearson, correlated_points: float) -> list[str]:
    doubts = []
    top = pearson.bounds[1]
    if (lost := float((rough > top).mean())) > 0.01 or pearson.j_shaped:
        doubts.append(
            f"The Pearson fit {'is J-shaped and ' if pearson.j_shaped else ''}ends at {top / values.q:+.2f} "
            f"Rq, with {lost:.0%} of the measured heights above that. Four moments lose the peaks that make "
            "contact: use the measured or the plateau distribution."
        )
    if rough.max() > FARTHEST_HEIGHT * values.q:
        doubts.append(
            f"A spike stands {rough.max() / values.q:.0f} Rq high, and contact takes it as "
            f"{FARTHEST_HEIGHT:g} Rq. If it is dust, clean the surface and measure again."
        )
    if not 2e-9 < values.q < 20e-6:
        doubts.append(f"An Rq of {values.q * 1e6:.3g} um is unusual for a machined surface. Check --height-unit.")
    if len(rough) < 30 * correlated_points:
        doubts.append(
            f"The profile is only {len(rough) / correlated_points:.0f} correlation lengths long, so its "
            "skewness, kurtosis and peaks are uncertain. Measure a longer one, or remove more form or "
            "waviness."
        )
    return doubts


def measured_liner(
    source: str,
    distribution: str,
    rough: Floats,
    values: Amplitudes,
    peaks: Peaks,
    plateau: Plateau,
    warnings: list[str],
    **areal: float,
) -> Liner:
    """A Gaussian takes the peaks' own mean and spread. The other shapes are those of all heights."""
    deviation = peaks.deviation if distribution == "gaussian" else values.q
    numbers = {
        "roughness": values.q,
        "peak_deviation": deviation if distribution == "gaussian" else None,
        "peak_offset": peaks.mean_height if distribution == "gaussian" else None,
        "peak_packing": _SUMMITS_PER_PEAK_SQUARED * peaks.density**2 * peaks.radius * deviation,
        "peak_sharpness": deviation / peaks.radius,
        **areal,
    }
    keys: dict[str, Any] = {"distribution": distribution, "source": source}
    if distribution == "pearson":
        numbers |= {"skewness": values.sk, "kurtosis": max(values.ku, values.sk**2 + 1 + 2 * KURTOSIS_MARGIN)}
    elif distribution == "plateau":
        numbers |= {"plateau_share": plateau.mq, "valley_ratio": plateau.vq / max(plateau.pq, 1e-3 * values.q)}
    elif distribution == "measured":
        ratios = abbott_ratios(0.5 / len(rough))
        # Only the curve's shape counts, so it follows a roughness that is held at its limit.
        scale = float(np.clip(values.q, _limits("roughness").low, _limits("roughness").high)) / values.q
        curve = np.clip(scale * abbott_heights(rough, ratios), -0.999e-3, 0.999e-3)
        keys["abbott_curve"] = [AbbottPoint(material_ratio=r, height=z) for r, z in zip(ratios, curve, strict=True)]
    for key, value in numbers.items():
        if value is None:
            continue
        limits = _limits(key)
        keys[key] = min(max(value, limits.low), limits.high)
        if keys[key] != value:
            warnings.append(
                f"The liner's {key} would be {format_quantity(value, limits.display, 3)}, outside its range "
                f"of {limits}, and is held at the limit."
            )
    return Liner(**keys)


def _limits(key: str) -> Range:
    return next(item for item in Liner.model_fields[key].metadata if isinstance(item, Range))

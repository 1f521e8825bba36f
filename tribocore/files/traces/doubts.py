"""What is suspect in cycles that were read without fault."""

import numpy as np

from tribocore.files.tables.data import Floats


def doubts_about(degrees: Floats, bars: Floats) -> list[str]:
    doubts = []
    peaks = bars.max(axis=1)
    highest = bars[peaks >= peaks.max() * (1 - 1e-9)]
    if any(map(_is_clipped, highest[:20])):
        doubts.append(
            f"The peak is clipped at {peaks.max():.4g} bar in {len(highest)} of {len(bars)} cycle(s): the "
            "sensor or amplifier was saturated, and the true pressure is higher."
        )
    if peaks.max() > 350:
        doubts.append(f"The peak of {peaks.max():.0f} bar is above 350 bar, the highest that the models are tested to.")
    # The work of a cycle with a long connecting rod, over the swept volume.
    imep = np.trapezoid(bars * np.sin(np.radians(degrees)), np.radians(degrees)) / 2
    if imep.std() > max(0.1 * abs(imep.mean()), 0.3) or peaks.std() > 0.15 * peaks.mean():
        doubts.append(
            f"The {len(bars)} cycles differ as load cases do (IMEP about {imep.min():.1f} to "
            f"{imep.max():.1f} bar, peak {peaks.min():.1f} to {peaks.max():.1f} bar), so their mean may be "
            "no real cycle. Pick one with --cycle."
        )
    step = np.diff(degrees)[np.abs(degrees[1:] + degrees[:-1]) < 80].max(initial=0.0)
    if step > 15:
        doubts.append(f"Samples near firing TDC are up to {step:.0f} degrees apart, so the peak may be missed.")
    return doubts


def _is_clipped(pressure: Floats) -> bool:
    """A flat top with shoulders too steep to come from the rounding of a smooth peak."""
    top = np.flatnonzero(pressure >= pressure.max() * (1 - 1e-9))
    if len(top) < 3:
        return False
    resolution = np.diff(np.unique(pressure.round(9))).min(initial=np.inf)
    shoulders = pressure.take([top[0] - len(top), top[-1] + len(top)], mode="wrap")
    return bool(pressure.max() - shoulders.mean() > 15 * resolution)

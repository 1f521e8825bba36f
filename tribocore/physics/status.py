"""Warnings that kernels raise, as bits. A runtime logs each one once."""

from tribocore.physics.kernel import record

OVERLOADED = 1 << 0
NOT_CONVERGED = 1 << 1
COARSE_STEP = 1 << 2
OIL_OUT_OF_RANGE = 1 << 3
ANGLE_IGNORES_SPEED = 1 << 4
VISCOSITY_BOUNDED = 1 << 5
RINGS_FLOODED = 1 << 6
PEAKS_CUT_OFF = 1 << 16

WARNINGS = {
    PEAKS_CUT_OFF: "A surface's skewness and kurtosis give a J-shaped Pearson density, which ends at the "
    "plateau and has no peaks, so first contact is underestimated. Use a plateau or measured distribution.",
    OVERLOADED: "A contact is overloaded: its gap has closed to the limit of the roughness model, so film "
    "and friction are only indicative there. The output 'overloaded' shows when.",
    NOT_CONVERGED: "A film solution did not converge, so the results of at least one step are approximate. "
    "Try a smaller solver.max_angle_step.",
    COARSE_STEP: "The crank turns more than 15 degrees in a step, which samples the gas pressure too "
    "coarsely. Take shorter steps, or use the FrictionMap FMU. If crank_angle is in degrees, give radians.",
    OIL_OUT_OF_RANGE: "The oil is outside the temperatures for which its viscosity is known "
    "(oil.min_temperature to oil.max_temperature), so the viscosity is extrapolated.",
    ANGLE_IGNORES_SPEED: "crank_angle does not advance as crank_speed says. Connect both to the same shaft.",
    VISCOSITY_BOUNDED: "The film pressure is beyond the range of the pressure-viscosity law in a rigid gap, "
    "so the viscosity's rise is capped.",
    RINGS_FLOODED: "Half-Sommerfeld cavitation keeps no account of oil, so starved rings are taken as flooded.",
}

STATUS = record(
    warnings=int,  # every bit raised so far
    logged=int,  # the bits that the runtime has logged
    culprit=float,  # the number that replaces {} in a fault's message
)

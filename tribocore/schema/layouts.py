"""The usual bank angle and firing of each layout. They are common practice, from memory.

Cylinders count from the front. With two banks, odd numbers form one and even numbers the other.
"""

import math

_BANK_ANGLES = {2: 90, 4: 90, 6: 60, 8: 90, 10: 72, 12: 60, 16: 45}
_FIRING_ORDERS = {
    ("in-line", 4): (1, 3, 4, 2),
    ("in-line", 6): (1, 5, 3, 6, 2, 4),
    ("in-line", 8): (1, 6, 2, 5, 8, 3, 7, 4),
    ("V", 4): (1, 3, 2, 4),
    ("V", 8): (1, 8, 4, 3, 6, 5, 7, 2),
    ("V", 10): (1, 10, 9, 4, 3, 6, 5, 8, 7, 2),
    ("V", 12): (1, 12, 9, 4, 5, 8, 11, 2, 3, 10, 7, 6),
    ("V", 16): (1, 16, 11, 6, 3, 14, 9, 8, 15, 2, 5, 12, 13, 4, 7, 10),
    ("boxer", 6): (1, 6, 3, 2, 5, 4),
}


def usual_bank_angle(layout: str, cylinders: int) -> int:
    """In degrees."""
    return {"V": _BANK_ANGLES.get(cylinders, 90), "boxer": 180}.get(layout, 0)


def usual_firing_order(layout: str, cylinders: int, two_stroke: bool) -> tuple[int, ...]:
    """
    >>> usual_firing_order("in-line", 5, False), usual_firing_order("boxer", 4, False)
    ((1, 2, 4, 5, 3), (1, 3, 2, 4))
    """
    numbers = tuple(range(1, cylinders + 1))
    odd, even = numbers[::2], numbers[1::2]
    if two_stroke and layout != "in-line":
        return numbers
    regular = {"in-line": (1, *even, *odd[:0:-1]), "V": numbers, "boxer": odd + even}
    return _FIRING_ORDERS.get((layout, cylinders), regular[layout])


def usual_firing_intervals(layout: str, cylinders: int, two_stroke: bool, bank_angle: float) -> tuple[float, ...]:
    """For the usual order; none for even firing. A V2 or V4 shares its crank pins, and so fires unevenly."""
    turn = 2 * math.pi
    if two_stroke and layout == "boxer":
        return 0.0, 2 * turn / cylinders
    if layout == "V" and cylinders == 2:
        return turn - bank_angle, bank_angle + (0 if two_stroke else turn)
    if layout == "V" and cylinders == 4 and not two_stroke:
        return math.pi, math.pi + bank_angle, math.pi, math.pi - bank_angle
    return ()

"""How a solved bearing film answers a small move of the journal, from the equations that are already factorised."""

from tribocore.physics.bearings.block_cycle import LANES, solve
from tribocore.physics.bearings.field import WET, gap_derivatives, measure_slopes, wet_integral
from tribocore.physics.bearings.shell import neighbours
from tribocore.physics.kernel import Record, kernel


@kernel
def load_gradient(field: Record, shell: Record) -> tuple[float, float, float, float]:
    """The growth of the load on film and asperities, in x and y, with the journal's x; then with its y."""
    if shell.compliance == 0:
        measure_slopes(field, shell)
        gap_derivatives(field, shell)
    xx, yx = _gradient(field, shell, field.response[0], shell.face_cosine)
    xy, yy = _gradient(field, shell, field.response[1], shell.face_sine)
    for i in range(shell.count):
        for j in range(LANES):
            field.base[i, j] = field.pressure[i, j]
            if field.role[i, j] != WET:
                field.response[0, i, j] = field.response[1, i, j] = 0.0
    return xx, yx, xy, yy


@kernel
def foresee_pressure(field: Record, shell: Record, x: float, y: float) -> None:
    """Guess the pressure at (x, y) clearances from where the gradient was found."""
    for i in range(shell.count):
        for j in range(LANES):
            guess = field.base[i, j] + x * field.response[0, i, j] + y * field.response[1, i, j]
            field.pressure[i, j] = max(guess, 0.0) if field.fraction[i, j] >= 1 else 0.0


@kernel
def _gradient(field: Record, shell: Record, response: Record, closing: Record) -> tuple[float, float]:
    """For a move that closes each face's rigid gap by `closing` clearances."""
    for i in range(shell.count):
        _, downstream, behind, ahead = neighbours(field, shell, i)
        back = shell.clearance * closing[behind] * field.yielding[behind]
        front = shell.clearance * closing[ahead] * field.yielding[ahead]
        for j in range(LANES):
            response[i, j] = field.by_gap_behind[i, j] * back + field.by_gap_ahead[i, j] * front
        if shell.compliance > 0:
            beyond = neighbours(field, shell, downstream)[3]
            far = shell.clearance * closing[beyond] * field.yielding[beyond]
            for j in range(LANES):
                response[i, j] += 0.0 if field.cycle.idle[i] else field.cycle.spread_back[i, j] * far
    solve(field.cycle, response)
    load_x = load_y = 0.0
    for i in range(shell.count):
        _, _, behind, ahead = neighbours(field, shell, i)
        line = wet_integral(field, shell, response, i)
        film = line * 0.5 * (shell.length[behind] + shell.length[ahead])
        opening = field.yielding[ahead] * (shell.compliance * line / shell.width - shell.clearance * closing[ahead])
        touch = field.asperity_slope[ahead] * opening * shell.length[ahead] * shell.land[ahead] * shell.width
        load_x += film * shell.cosine[i] + touch * shell.face_cosine[ahead]
        load_y += film * shell.sine[i] + touch * shell.face_sine[ahead]
    return load_x, load_y

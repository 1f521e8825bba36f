"""The inverse methods, on films made on a grid of half their spacing. `-s` prints the figures."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.interpolate import RectBivariateSpline

from tribocore.files.ehl_film import MeasuredFilm
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.elastic import hertz_pressure
from tribocore.studies.ehl.frames import Frame, split_frames
from tribocore.studies.ehl.inverse import invert_film, recover_pressure
from tribocore.studies.ehl.squeeze import solve_squeeze
from tribocore.studies.ehl.steady import solve_contact
from tribocore.studies.threads import one_thread

ROLLING = PointContact.from_moes(50, 10, roelands_index=0.48)
SQUEEZED = PointContact(load=20, viscosity=0.5, modulus=1.17e11, roelands_index=0.48)


@cache
def truth(contact, grid=257):
    return solve_contact(contact, grid=grid)


def rolling_film(contact, line, grid=257, every=1):
    result, a = truth(contact, grid), contact.hertz_radius
    x, y, film = (v[::every, ::every] for v in (*np.meshgrid(result.x, result.y, indexing="ij"), result.film))
    seen = (x > -2 * a) & (np.abs(y) <= (0 if line else 1.5 * a))
    return MeasuredFilm(x[seen], film[seen], y[seen])


def squeeze_film():
    result = solve_squeeze(SQUEEZED, [3e-4, 1e-3], gap=1e-6, grid=129)
    columns = result.columns()
    return MeasuredFilm(columns["r (m)"], columns["film (m)"], time=columns["time (s)"])


def noisy(measured, contact, seed, noise=0.01):
    scatter = noise * contact.film_unit * np.random.default_rng(seed).normal(size=measured.film.size)
    return replace(measured, film=measured.film + scatter)


@pytest.mark.parametrize(
    ("kind", "percent"), [("map", (0.6, 1.2, 1.4)), ("line", (0.6, 1.3, 1.5)), ("squeeze", (0.2, 0.6, 0.3))]
)
def test_roelands_index_is_recovered(kind, percent):
    contact = SQUEEZED if kind == "squeeze" else ROLLING
    clean = (
        squeeze_film() if kind == "squeeze" else rolling_film(contact, kind == "line", every=4 if kind == "map" else 1)
    )
    films = [clean, *(noisy(clean, contact, seed) for seed in range(10))]
    results = [invert_film(film, replace(contact, roelands_index=1.0)) for film in films]
    values, spread = np.transpose([(e.value, e.uncertainty) for e in (r.estimates["roelands_index"] for r in results)])
    errors = np.abs(values / 0.48 - 1)
    print(f"{kind}: clean {errors[0]:.2%}, worst of ten {errors[1:].max():.2%}, stated {spread[1:].mean() / 0.48:.2%}")
    assert 100 * np.array([errors[0], errors[1:].max(), spread[1:].mean() / 0.48]) == pytest.approx(percent, abs=0.07)
    assert (np.abs(values - 0.48) < 3 * spread)[1:].all()
    assert spread.max() < 0.03
    assert not any("misses" in warning for result in results for warning in result.warnings)


@cache
@one_thread
def pressure_errors(line, every, noise):
    """RMS error in p / p_H of the direct and the smooth inverse, and the noise level that was found."""
    film = noisy(rolling_film(ROLLING, line, every=every), ROLLING, 0, noise)
    exact, a = truth(ROLLING), ROLLING.hertz_radius
    field = recover_pressure(split_frames(film, ROLLING)[0])
    pressure = RectBivariateSpline(exact.x / a, exact.y / a, exact.pressure / ROLLING.hertz_pressure)(field.x, field.y)
    inside = np.hypot(field.x[:, None], field.y) < 1.2
    direct, smooth = (np.sqrt(np.mean((p - pressure)[inside] ** 2)) for p in (field.direct, field.smooth))
    print(f"{film.x.size} points, noise {noise}: direct {direct:.3f}, smooth {smooth:.3f}")
    return direct, smooth, field.noise


@pytest.mark.parametrize(
    ("line", "every", "quoted"), [(True, 1, (0.033, 0.033)), (False, 3, (0.013, 0.019)), (False, 1, (0.014, 0.018))]
)
def test_both_inverses_give_the_pressure_of_a_clean_film(line, every, quoted):
    assert pressure_errors(line, every, 0.0)[:2] == pytest.approx(quoted, abs=0.001)


# A dense map is first averaged over cells, which is a smoothing that the direct inverse gains from too.
@pytest.mark.parametrize(
    ("line", "every", "quoted"), [(True, 1, (0.575, 0.056)), (False, 3, (0.202, 0.055)), (False, 1, (0.069, 0.038))]
)
def test_smooth_pressure_is_far_closer_than_the_direct_one(line, every, quoted):
    direct, smooth, noise = pressure_errors(line, every, 0.01)
    assert (direct, smooth) == pytest.approx(quoted, abs=0.001)
    assert noise == pytest.approx(0.01, rel=0.25)


def test_a_dense_map_averages_its_noise_over_the_cells():
    sparse, _, _ = pressure_errors(False, 3, 0.01)
    dense, _, _ = pressure_errors(False, 1, 0.01)
    # Nine points to a cell leave a third of the noise. One draw over 500 cells scatters the ratio by about 5 %.
    assert dense == pytest.approx(sparse / 3, rel=0.15)


@pytest.mark.parametrize("kind", ["map", "scattered", "line", "rings"])
@one_thread
def test_a_dry_contact_gives_hertz_pressure(kind):
    steps = np.arange(-1.5, 1.5, 0.03) + 0.01
    x, y = {
        "map": np.reshape(np.meshgrid(steps, steps), (2, -1)),
        "scattered": np.random.default_rng(0).uniform(-1.5, 1.5, (2, 5000)),
    }.get(kind, (steps, 0 * steps))
    r = np.maximum(np.hypot(x, y), 1)
    gap = ((r**2 - 2) * np.arccos(1 / r) + np.sqrt(r**2 - 1)) / np.pi  # Johnson, Contact Mechanics, 3.42
    field = recover_pressure(Frame(x, y, gap, 1.0, 1.0 if kind == "rings" else None))
    radius = np.hypot(field.x[:, None], field.y)
    away_from_the_edge = np.abs(radius - 1) > 0.15
    assert np.abs(field.smooth - hertz_pressure(radius))[away_from_the_edge & (radius < 1.4)].max() < 0.02


THIN = PointContact(
    load=0.02, radius=0.01, modulus=1.17e11, viscosity=0.05, roelands_index=0.82,
    layer_thickness=1.1e-9, layer_viscosity_ratio=0.15,
)  # fmt: skip
UNKNOWN_LAYERS = replace(THIN, layer_thickness=0, layer_viscosity_ratio=1, roelands_index=0.5)


def test_wall_layers_are_recovered_from_several_speeds():
    speeds = (1.5e-4, 5e-4, 3e-3)
    lines = [rolling_film(replace(THIN, speed=speed), True) for speed in speeds]
    measured = MeasuredFilm(
        np.concatenate([line.x for line in lines]),
        np.concatenate([line.film for line in lines]),
        speed=np.repeat(speeds, lines[0].x.size),
    )
    estimates = invert_film(measured, UNKNOWN_LAYERS, layers=True).estimates
    classical = invert_film(measured, UNKNOWN_LAYERS)
    print(estimates, "without layers:", classical.fit.best)
    for name, tolerance in (("roelands_index", 0.002), ("layer_thickness", 0.001), ("layer_viscosity_ratio", 0.025)):
        assert estimates[name].value == pytest.approx(getattr(THIN, name), rel=tolerance)
    assert classical.fit.best["roelands_index"] > 1.1 * THIN.roelands_index
    assert any("misses the film" in warning for warning in classical.warnings)


def test_a_thick_film_does_not_determine_layers():
    result = invert_film(noisy(rolling_film(ROLLING, True), ROLLING, 0), ROLLING, layers=True, grid=65)
    assert result.estimates["layer_thickness"].value is None
    assert result.estimates["layer_viscosity_ratio"].value is None
    assert sum("do not determine the layers" in warning for warning in result.warnings) == 2


def test_a_soft_contact_does_not_determine_the_index():
    rubber = PointContact(load=1, viscosity=0.5, speed=0.05, modulus=1e7)
    result = invert_film(noisy(rolling_film(rubber, True, 129), rubber, 0), rubber, grid=65)
    assert result.summary()["roelands_index"] == {"value": None, "uncertainty": None}
    assert any("do not determine Roelands" in warning for warning in result.warnings)


def test_a_film_that_flows_the_other_way_is_noticed():
    line = rolling_film(ROLLING, True)
    assert any(
        "enters at negative x" in text for text in invert_film(replace(line, x=-line.x), ROLLING, grid=65).warnings
    )


def test_a_narrow_window_gives_the_index_but_no_pressure():
    line = rolling_film(ROLLING, True)
    middle = np.abs(line.x) < 0.4 * ROLLING.hertz_radius
    result = invert_film(MeasuredFilm(line.x[middle], line.film[middle]), ROLLING)
    assert result.estimates["roelands_index"].value == pytest.approx(0.48, rel=0.03)
    assert result.pressures == [None]
    assert any("do not span" in warning for warning in result.warnings)

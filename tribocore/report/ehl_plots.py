"""The plots of a point contact. Lengths are in um, films in nm and pressures in MPa."""

import numpy as np
import plotly.graph_objects as go

from tribocore.physics.kernel import Floats
from tribocore.report.page import COLOURS, GREY, Page, figure
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.elastic import hertz_pressure
from tribocore.studies.ehl.frames import FIT_REACH
from tribocore.studies.ehl.inverse import InverseResult, fitted_pressure
from tribocore.studies.ehl.squeeze import SqueezeFilm
from tribocore.studies.ehl.steady import RollingFilm

_DASHED = {"color": GREY, "dash": "dash", "width": 1.5}
_BESIDE = {"orientation": "v", "x": 1.02, "y": 1, "yanchor": "top"}
_FILM, _PRESSURE, _ALONG = "Film (nm)", "Pressure (MPa)", "Along the flow, x (um)"


def add_rolling(page: Page, result: RollingFilm) -> None:
    contact, central = result.contact, result.central_film * 1e9
    # A lightly loaded contact spreads far beyond Hertz's circle.
    reach = 1.6 * contact.hertz_radius * max(1, np.sqrt(result.central_film / contact.film_unit))
    along, across = (result.x > -1.3 * reach) & (result.x < reach), np.abs(result.y) < reach
    x, y = result.x[along] * 1e6, result.y[across] * 1e6
    film, pressure = result.film[np.ix_(along, across)] * 1e9, result.pressure[np.ix_(along, across)] / 1e6
    page.section("Maps", "The oil enters from the left. The dashed circle is Hertz's dry contact.")
    page.plot("Film", _map(contact, x, y, film, "nm", 1.6 * central), "The scale stops at 1.6 times the central film.")
    page.plot("Pressure", _map(contact, x, y, pressure, "MPa"))
    page.section("Centre lines")
    middle, centre = y.size // 2, np.abs(x).argmin()
    for place, at, films, pressures in (
        (_ALONG, x, film[:, middle], pressure[:, middle]),
        ("Across the flow, y (um)", y, film[centre], pressure[centre]),
    ):
        plot = figure(place, _FILM, yaxis_range=[0, 2.5 * central]).add_scatter(x=at, y=films, name="Solution")
        for name, estimate, dash in zip(("central", "minimum"), contact.hamrock_dowson(), ("dash", "dot"), strict=True):
            line = _DASHED | {"dash": dash}
            plot.add_scatter(
                x=at[[0, -1]], y=[estimate * 1e9] * 2, name=f"Hamrock-Dowson {name}", mode="lines", line=line
            )
        direction = place.partition(",")[0].lower()
        page.plot(f"Film {direction}", plot)
        plot = figure(place, _PRESSURE).add_scatter(x=at, y=pressures, name="Solution")
        page.plot(f"Pressure {direction}", _with_hertz(plot, contact, at))


def add_squeeze(page: Page, result: SqueezeFilm) -> None:
    contact = result.contact
    near = result.radius < 1.6 * contact.hertz_radius * max(1, np.sqrt(result.film[-1, 0] / contact.film_unit))
    radius = result.radius[near] * 1e6
    films = figure("Radius (um)", _FILM, yaxis_range=[0, 1.3e9 * result.film[0, 0]], legend=_BESIDE)
    pressures = figure("Radius (um)", _PRESSURE, legend=_BESIDE)
    for time, film, pressure in zip(result.times, result.film, result.pressure, strict=True):
        films.add_scatter(x=radius, y=film[near] * 1e9, name=f"{time:.2g} s")
        pressures.add_scatter(x=radius, y=pressure[near] / 1e6, name=f"{time:.2g} s")
    page.section("The dimple", "The rim closes first, and traps the oil that pressure has thickened.")
    page.plot("Film", films)
    page.plot("Pressure", _with_hertz(pressures, contact, radius))
    history = figure("Time (s)", _FILM, xaxis_type="log", xaxis_dtick=1)
    history.add_scatter(x=result.history_times, y=result.central_history * 1e9, name="Central")
    history.add_scatter(x=result.history_times, y=result.minimum_history * 1e9, name="Least")
    page.plot("Film against time", history, wide=True)


def add_inverse(page: Page, result: InverseResult) -> None:
    contact = result.contact
    um, nm, mpa = contact.hertz_radius * 1e6, contact.film_unit * 1e9, contact.hertz_pressure / 1e6
    page.section("Film and pressure", "The smooth and direct inverses use elasticity and the load, and no oil law.")
    for index in np.unique(np.linspace(0, len(result.frames) - 1, 6).round().astype(int)):
        frame, field = result.frames[index].within(FIT_REACH), result.pressures[index]
        prediction = result.fit.predictions[index]
        when, place = (f"{frame.time:.3g} s", "Radius (um)") if frame.time else (f"{frame.speed:.3g} m/s", _ALONG)
        row = np.abs(frame.y) <= np.sort(np.abs(frame.y))[min(30, frame.y.size - 1)] + 1e-6
        x, y = frame.x[row], frame.y[row]
        at, order = (np.hypot(x, y) if frame.time else x) * um, np.argsort(np.hypot(x, y) if frame.time else x)
        plot = figure(place, _FILM, yaxis_rangemode="tozero")
        plot.add_scatter(x=at, y=frame.gap[row] * nm, name="Measured", mode="markers", marker={"size": 4})
        plot.add_scatter(x=at[order], y=prediction.gap(x, y)[order] * nm, name="Fitted oil", mode="lines")
        page.plot(f"Film at {when}", plot, wide=field is None)
        if field is None:
            continue
        at, smooth, band = field.x * um, field.smooth[:, 0] * mpa, 2 * field.uncertainty[:, 0] * mpa
        plot = figure(place, _PRESSURE, yaxis_range=[-0.3 * smooth.max(), 1.5 * smooth.max()])
        outline = {"x": np.append(at, at[::-1]), "y": np.append(smooth + band, (smooth - band)[::-1])}
        plot.add_scatter(**outline, fill="toself", fillcolor="rgba(0,114,178,0.2)", mode="none", showlegend=False)
        plot.add_scatter(
            x=at, y=field.direct[:, 0] * mpa, name="Direct", mode="markers", marker={"size": 4, "color": GREY}
        )
        plot.add_scatter(x=at, y=smooth, name="Smooth", line_color=COLOURS[0])
        plot.add_scatter(
            x=at, y=fitted_pressure(field, prediction)[:, 0] * mpa, name="Fitted oil", line_color=COLOURS[1]
        )
        page.plot(f"Pressure at {when}", plot, "The band is two standard deviations. It does not cover a narrow spike.")
        if field.y.size > 1:
            y = np.append(-field.y[:0:-1], field.y) * um
            for name, half in (("Smooth", field.smooth), ("Direct", field.direct)):
                whole = np.hstack([half[:, :0:-1], half]) * mpa
                page.plot(f"{name} inverse at {when}", _map(contact, at, y, whole, "MPa", field.smooth.max() * mpa, 0))


def _map(
    contact: PointContact,
    x: Floats,
    y: Floats,
    z: Floats,
    unit: str,
    top: float | None = None,
    bottom: float | None = None,
) -> go.Figure:
    plot = figure(
        _ALONG, "y (um)", height=400, yaxis_scaleanchor="x", xaxis_constrain="domain", yaxis_constrain="domain"
    )
    limits = {"zmin": z.min() if bottom is None else bottom, "zmax": top or z.max()}
    plot.add_heatmap(x=x, y=y, z=z.T.astype(np.float32), colorscale="Viridis", colorbar_title=unit, **limits)
    a = contact.hertz_radius * 1e6
    return plot.add_shape(type="circle", x0=-a, x1=a, y0=-a, y1=a, line={"color": "white", "dash": "dash", "width": 1})


def _with_hertz(plot: go.Figure, contact: PointContact, at: Floats) -> go.Figure:
    dry = hertz_pressure(at / (contact.hertz_radius * 1e6)) * contact.hertz_pressure / 1e6
    return plot.add_scatter(x=at, y=dry, name="Hertz", line=_DASHED)

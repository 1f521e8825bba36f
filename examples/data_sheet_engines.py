"""Five engines from no more than their data sheets, and what the derived sizes do to one of them.

python examples/data_sheet_engines.py

The data sheets are illustrative: typical of each class, and of no one engine.
"""

import math
import tempfile
from pathlib import Path

import tribocore

SHEETS = {
    "50 cc single": """
        engine = {bore = "39 mm", stroke = "41.4 mm"}
        empirical = {valve_train = "sohc-rocker", valves_per_cylinder = 2}
    """,
    "2.0 l petrol boxer 4": 'engine = {bore = "86 mm", stroke = "86 mm", cylinders = 4, layout = "boxer"}',
    "2.0 l diesel 4": 'engine = {bore = "81 mm", stroke = "95.5 mm", cylinders = 4, fuel = "diesel"}',
    "5.0 l petrol V8": 'engine = {bore = "93 mm", stroke = "92.7 mm", cylinders = 8, layout = "V"}',
    "13 l diesel 6": 'engine = {bore = "131 mm", stroke = "158 mm", cylinders = 6, fuel = "diesel"}',
}


def from_sheet(name):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "engine.toml"
        path.write_text(f"format = 2\n{SHEETS[name]}", "utf-8")
        return tribocore.load_model(path)


def engine_row(name):
    """Speed in rpm; IMEP, peak pressure and FMEP in bar; the solved share in per cent; and films in um."""
    result = tribocore.run(from_sheet(name))
    cycle = result.fmus["Engine"]
    films = (cycle.outputs[f"{part}.film_thickness"].min() for part in ("rings[1]", "big_end", "main_bearing"))
    pressures = (result.imep, result.trace.peak_pressure, cycle.total_fmep)
    figures = [result.model.operation.speed * 30 / math.pi, *(pressure / 1e5 for pressure in pressures)]
    return [*figures, 100 * cycle.fmep / cycle.total_fmep, *(1e6 * film for film in films)], result.warnings


def effects(paths=None, name="2.0 l petrol boxer 4"):
    """By how many per cent the whole engine's friction moves when one derived size is 20 % larger."""
    model = from_sheet(name)
    sizes = (e.path for e in model.entries() if model.is_derived(e.path) and isinstance(e.value, float) and e.value)
    paths = paths or [path for path in sizes if not path.startswith(("operation.", "engine.bank_angle"))]

    def loss(changes):
        return tribocore.run(model.changed(changes), step=math.radians(4)).fmus["Engine"].total_power_loss

    usual = loss({})
    return {path: 100 * (loss({path: "+20%"}) / usual - 1) for path in paths}


if __name__ == "__main__":
    print(f"{'':22}    rpm    IMEP    peak    FMEP  solved    ring big end    main")
    for name in SHEETS:
        figures, warnings = engine_row(name)
        print(f"{name:22}{figures[0]:7.0f}", *(f"{figure:7.3g}" for figure in figures[1:]), *warnings)
    for path, effect in sorted(effects().items(), key=lambda item: -abs(item[1]))[:16]:
        print(f"{path:36}{effect:+6.1f} %")

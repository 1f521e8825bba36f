"""Four measured engines, from their data sheets alone, and after a fit of two factors.

python examples/measured_engines.py writes the tables and the plot of docs/verification.md.
The plot needs playwright and Chromium; without them the tables alone are renewed.
"""

import re
import shutil
from pathlib import Path

from plotly.subplots import make_subplots

import tribocore
from tribocore.report.fit import torque_plot

FOLDER = Path(__file__).with_name("measured")
DOCS = Path(__file__).parents[1] / "docs"
ENGINES = ("mazda-2.5t", "toyota-a25a", "gm-lcv", "kovach-1.6")


def fits():
    return [tribocore.fit(FOLDER / f"{name}.toml", FOLDER / f"{name}.csv", quick=True, workers=1) for name in ENGINES]


def error(row):
    return f"{100 * (row.unfitted / row.measured - 1):+.0f} %"


def engine_rows(results):
    yield "Engine", "Gas work", "Mean error", "Slowest", "Fastest", "Friction factor", "Drag (kPa)", "Error left out"
    for result in results:
        shares = [100 * sum(row.gas_work.values()) / row.measured for row in result.rows]
        friction, drag = result.factors["friction"], result.factors["drag"]
        yield (
            result.model.name,
            f"{min(shares):.0f} to {max(shares):.0f} %" if any(shares) else "Taken off",
            f"{100 * result.errors['unfitted']:.1f} %",
            error(result.rows[0]),
            error(result.rows[-1]),
            f"{friction.value:.2f} ± {friction.uncertainty:.2f}",
            f"{drag.value / 1e3:.1f} ± {drag.uncertainty / 1e3:.1f}",
            f"{100 * result.errors['held_out']:.1f} %",
        )


def stage_rows(result):
    yield "Strip-down stage", "Error at 1000 rpm", "At 4000 rpm"
    for slow, fast in zip(result.stages[::2], result.stages[1::2], strict=True):
        yield ", ".join(result.titles[key].lower() for key in slow.parts).capitalize(), error(slow), error(fast)


def table(rows):
    head, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    return "".join([head, "|---" * (head.count("|") - 1) + "|\n", *body])


def plot(results):
    grid = make_subplots(2, 2, subplot_titles=[result.model.name for result in results], vertical_spacing=0.16)
    for index, result in enumerate(results):
        single = torque_plot(result.rows)
        for trace in single.data:
            grid.add_trace(trace.update(showlegend=index == 0), index // 2 + 1, index % 2 + 1)
    grid.layout.template = single.layout.template
    grid.update_xaxes(title_text="Speed (rpm)").update_yaxes(title_text="Torque (N·m)", rangemode="tozero")
    return grid.update_layout(width=900, height=680, legend_y=1.06, margin_t=70)


def save_picture(figure, path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver, driver.chromium.launch(executable_path=shutil.which("chromium")) as browser:
        page = browser.new_context(offline=True).new_page()
        page.set_content(figure.to_html(config={"staticPlot": True}), timeout=120_000)
        page.locator(".svg-container").screenshot(path=path)


def main():
    results, page = fits(), DOCS / "verification.md"
    text = page.read_text("utf-8")
    for new in (table(engine_rows(results)), table(stage_rows(results[-1]))):
        print(new)
        text = re.sub(rf"^\| {new.split(' | ')[0][2:]} \|.*\n(?:\|.*\n)*", new, text, flags=re.MULTILINE)
    page.write_text(text, "utf-8")
    save_picture(plot(results), DOCS / "measured-engines.png")


if __name__ == "__main__":
    main()

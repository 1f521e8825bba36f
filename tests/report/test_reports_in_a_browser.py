import shutil

import pytest

from tribocore.harness.run import run
from tribocore.report.run import write_run
from tribocore.report.sweep import write_sweep_report
from tribocore.schema.loading import load_model, shipped
from tribocore.studies.sweep.points import sweep

NAME = '</script><img src=x onerror="document.title=1"> & <b>Co'


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("no chromium on the PATH")
    with playwright.sync_playwright() as driver, driver.chromium.launch(executable_path=program) as launched:
        yield launched


@pytest.fixture
def opened(browser):
    """A report with all its plots drawn. It must make no error, and ask for nothing but itself."""
    context, errors, requests = browser.new_context(offline=True), [], []

    def open_file(path):
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("request", lambda request: requests.append(request.url) if request.url != path.as_uri() else None)
        page.goto(path.as_uri(), timeout=120_000)
        page.wait_for_function("[...document.querySelectorAll('.plot')].every(plot => plot.querySelector('svg'))")
        return page

    yield open_file
    context.close()
    assert (errors, requests) == ([], [])


def plot(page, title):
    return page.locator("figure", has=page.get_by_role("heading", name=title, exact=True))


def test_the_report_of_a_run(opened, tmp_path):
    result = run(load_model().changed({"name": NAME, "oil.source": NAME}), temperature="-30 degC", fmus="RingPack")
    page, cycle = opened(write_run(result, tmp_path)[-1]), result.fmus["RingPack"]
    assert page.title() == page.inner_text("h1") == f"Friction of {NAME}"
    assert page.locator("img").count() == 0
    assert f"{cycle.fmep / 1e5:.3g} bar" in page.inner_text(".headlines")
    assert "viscosity is extrapolated" in page.get_by_role("alert").inner_text()

    lines = {"Cylinder pressure": 1, "Power loss": 4, "Power loss around the crank": 2, "Film against roughness": 5}
    assert {title: plot(page, title).locator(".scatterlayer path.js-line").count() for title in lines} == lines
    assert plot(page, "Shares by ring and by regime").locator(".bars .point").count() == 6
    drawn = plot(page, "Cylinder pressure").locator(".plot").evaluate("plot => Math.max(...plot._fullData[0].y)")
    assert drawn == pytest.approx(result.trace.peak_pressure / 1e5, rel=2e-3)

    page.locator("summary", has_text="engine").click()
    assert "from petrol-2.0" in page.locator("tr", has_text="engine.bore").inner_text()
    assert "assumed" in page.locator("tr", has_text="engine.crankcase_pressure").inner_text()
    page.set_viewport_size({"width": 420, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 420")


def test_the_report_of_a_sweep_in_which_the_middle_design_fails(opened, tmp_path):
    oil = tmp_path / "<b>&oil.toml"
    shutil.copy(shipped("oil")["0w-20"], oil)
    grid = {"speed": "2000,1000", "imep": "2,8", "oil": [oil, "15w-40"], "rings[1].crown_offset": "2,0"}
    page = opened(write_sweep_report(sweep("petrol-2.0", grid, out=tmp_path, fmu="RingPack", step=0.1, workers=1))[0])
    assert "8 of 16 points failed" in page.get_by_role("alert").inner_text()
    assert plot(page, "FMEP (bar)").locator(".contourlevel").count() > 2
    by_oil = plot(page, "FMEP").last
    assert by_oil.locator(".legendtext").all_text_contents() == [str(oil), "15w-40"]
    assert by_oil.locator(".scatterlayer .point").count() == 4

"""Reading the figures that the docs quote."""

from pathlib import Path

ROOT = Path(__file__).parents[1]


def documented(page, heading):
    """The rows under a heading, by their first cell."""
    section = (ROOT / "docs" / page).read_text("utf-8").split(f"# {heading}\n")[1].split("\n#")[0]
    rows = (line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| "))
    return {label: cells for label, *cells in rows}

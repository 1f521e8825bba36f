"""Strip-down stages: columns that hold the friction of some parts alone."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.files.logs.signals import spaced
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import words
from tribocore.schema.table import nearest

AUXILIARIES = "auxiliaries"

# A crankshaft is turned in its seals, and pistons with all that hangs on them.
_NAMES = {
    r"crank(?:shaft)?|kurbelwelle": ("main_bearing", "seals"),
    r"mains|main[ _]?bearings?": ("main_bearing",),
    r"seals?": ("seals",),
    r"pistons|kolben\w*|piston(?![ _]?(?:ring|pin|skirt))": ("rings", "skirt", "pins", "big_end"),
    r"rings?|ring[ _]?pack": ("rings",),
    r"skirts?": ("skirt",),
    r"pins?|small[ _]?ends?": ("pins",),
    r"(?:con)?rods?|big[ _]?ends?": ("big_end",),
    r"valve[ _]?(?:train|gear)|valves|cam(?:shaft)?s?|ventiltrieb": ("valve_train",),
    r"(?:oil|water|coolant)?pumps?|alternator|aux|auxiliar\w+|accessor\w+": (AUXILIARIES,),
}
_OTHER_QUANTITY = words(
    r"temp\w*|deg\w*|c|k(?![ _]?pa)|angle|speed|rpm|flow|lift|position|timing|duty|mm|kw|(?<!effective )press\w*"
    r"|(?<=[\[(])[avw]"
)
_RELATIVE = re.compile(r"^\s*[-+]|" + words(r"with|plus|without|w/o|less|minus|no|removed|added|off").pattern, re.I)
_ALL_AUXILIARIES = words(r"aux|auxiliar\w+|accessor\w+|pumps")
_STAGE_IN_ROWS = words(r"stage|config\w*|build|strip\w*")


class Stage(NamedTuple):
    name: str
    parts: frozenset[str]
    torque: Floats  # in each row; NaN where it was not measured


def stage_columns(
    table: Table, parts: Sequence[str], given: Mapping[str | int, str | Sequence[str]], taken: Sequence[int]
) -> dict[int, frozenset[str]]:
    """The parts in each column that is a stage: as `given`, or else as its heading says. None makes it no stage."""
    found = {table.find(column, "--stage"): _given_parts(column, names, parts) for column, names in given.items()}
    for index, heading in enumerate(map(spaced, table.headings)):
        if index in found or index in taken:
            continue
        named = {part for pattern, meant in _NAMES.items() if words(pattern).search(heading) for part in meant}
        if named and not _OTHER_QUANTITY.search(heading):
            if _RELATIVE.search(heading):
                raise TribocoreError(
                    f"{table.path}: {table.label(index)} is a strip-down stage, but which parts are left in it is not "
                    f"clear. Name them, as in --stage {index + 1}={'+'.join(parts[:2])}, from {', '.join(parts)}."
                )
            found[index] = frozenset(named.intersection(parts))
        elif _STAGE_IN_ROWS.search(heading) and len(set(table.numbers(index))) != 1:
            raise TribocoreError(
                f"{table.path}: {table.label(index)} seems to give each row's strip-down stage. Give each stage a "
                f"column of its own, headed by its parts; or, if it is no stage, give --stage {index + 1}=none."
            )
    return {index: named for index, named in sorted(found.items()) if named}


def with_auxiliaries_joined(stages: list[Stage], warnings: list[str]) -> list[Stage]:
    """The model has one term for all auxiliaries, so a pump alone has nothing to stand beside."""
    own = [stage for stage in stages if stage.parts == {AUXILIARIES}]
    rest = [stage for stage in stages if stage.parts != {AUXILIARIES}]
    whole = [stage for stage in own if _ALL_AUXILIARIES.search(stage.name)]
    if whole or not own:
        return rest + whole
    if len(own) == 1 and not re.search(r"oil.*water|water.*oil", own[0].name, re.IGNORECASE):
        warnings.append(f"{own[0].name!r} is left out: the model has one term for all auxiliaries together.")
        return rest
    torque = sum((stage.torque for stage in own[1:]), own[0].torque)
    return [*rest, Stage(" + ".join(stage.name for stage in own), own[0].parts, torque)]


def _given_parts(column: str | int, names: str | Sequence[str], parts: Sequence[str]) -> frozenset[str]:
    named = {name.strip().lower() for name in (re.split("[+,]", names) if isinstance(names, str) else names)}
    for name in sorted(named - {*parts, "none"}):
        raise TribocoreError(f"--stage {column}=: the engine has no part {name!r}. {nearest(name, list(parts))}")
    return frozenset(named - {"none"})

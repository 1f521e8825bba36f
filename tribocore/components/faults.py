"""Why a kernel refuses to go on. It returns a fault's code, and leaves the value to blame in `status.culprit`."""

import zlib
from collections.abc import Mapping

from tribocore.errors import TribocoreError


class Faults(dict[int, str]):
    """Messages by code. A {} in a message stands for the culprit."""

    def declare(self, message: str) -> int:
        """The code is a hash of the message, so it needs no numbering and is the same in every process."""
        code = zlib.crc32(message.encode()) & 0x7FFFFFFF
        self[code] = message
        return code


def fault_error(faults: Mapping[int, str], code: int, culprit: float) -> TribocoreError:
    return TribocoreError(faults[code].replace("{}", f"{culprit:g}"))

"""The slave of an FMU of the python runtime. The installed tribocore does the work, from build.json beside this file.

To change what this one FMU does, override methods of pythonfmu's Fmi2Slave here, such as do_step.
"""

import tribocore


class Slave(tribocore.python_slave(globals())):  # type: ignore[misc]
    pass

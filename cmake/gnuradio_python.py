# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether the Python that pip builds for has GNU Radio.

As a script, its status is 0 if so. As the build's plugin, it then also holds NumPy at the major
version that GNU Radio was built for. Without GNU Radio, any NumPy will do.
"""

import subprocess
import sys
from collections.abc import Mapping

_PROBE = "import gnuradio.gr, numpy; print(numpy.__version__)"


def numpy_beside_gnuradio() -> int | None:
    """NumPy's major version, or None if GNU Radio cannot be imported."""
    # -E, since pip hides the installed packages from a build through PYTHONPATH.
    done = subprocess.run([sys.executable, "-E", "-c", _PROBE], capture_output=True, text=True)
    return None if done.returncode else int(done.stdout.split()[-1].partition(".")[0])


def dynamic_metadata(
    settings: Mapping[str, list[str]], project: Mapping[str, object]
) -> dict[str, list[str]]:
    major = numpy_beside_gnuradio()
    return {"dependencies": [f"numpy<{major + 1}" if major else "numpy", *settings["others"]]}


def dynamic_wheel(settings: Mapping[str, list[str]]) -> dict[str, bool]:
    return {"dependencies": True}


if __name__ == "__main__":
    sys.exit(numpy_beside_gnuradio() is None)

# SPDX-License-Identifier: GPL-3.0-or-later
"""A script that the doctor runs in each Python, to learn what that Python sees.

It prints each fact as soon as it is known, since the next import may crash.
"""

from __future__ import annotations

import importlib
import importlib.util
import inspect
import json
import os
import sys
import sysconfig

HELPERS = ("scipy", "matplotlib", "soundfile", "tqdm", "PyQt5", "sigmf")


def tell(**facts: object) -> None:
    print(f"\nfact: {json.dumps(facts)}", flush=True)


def load(name: str) -> bool:
    tell(failed=name)
    try:
        module = importlib.import_module(name)
    except Exception as fault:
        absent = isinstance(fault, ModuleNotFoundError) and f"{name}.".startswith(f"{fault.name}.")
        tell(error=f"{type(fault).__name__}: {fault}".splitlines()[0], absent=absent)
        return False
    if not getattr(module, "__file__", None):
        tell(error=f"{next(iter(module.__path__))} is a folder with no package in it", absent=True)
        return False
    tell(failed=None, **{name: os.path.dirname(str(module.__file__))})
    return True


def tell_of_numpy() -> None:
    """Its version, and that of the NumPy that was installed with GNU Radio."""
    from importlib.metadata import distributions

    tell(numpy_version=sys.modules["numpy"].__version__)
    spec = importlib.util.find_spec("gnuradio")
    if spec and spec.origin:
        packages = os.path.dirname(os.path.dirname(spec.origin))
        for found in distributions(name="numpy", path=[packages]):
            tell(numpy_wanted=found.version)


def tell_of_gnuradio() -> None:
    gr = sys.modules["gnuradio.gr"]
    tell(gnuradio_version=gr.version())
    try:
        config = importlib.import_module("gnuradio.grc.core.Config")
    except ImportError:  # built without Companion
        return
    more = {}
    if "install_prefix" in inspect.signature(config.Config).parameters:  # conda-forge's
        more["install_prefix"] = gr.prefix()
    tell(block_paths=config.Config(gr.version(), prefs=gr.prefs(), **more).block_paths)


def main() -> None:
    tell(version="{}.{}".format(*sys.version_info), prefix=sys.prefix, path=sys.path)
    tell(venv=sys.prefix != sys.base_prefix)
    tell(conda=sys.base_prefix if os.path.isdir(f"{sys.base_prefix}/conda-meta") else None)
    tell(guarded=os.path.exists(f"{sysconfig.get_path('stdlib')}/EXTERNALLY-MANAGED"))
    tell(lacks=[name for name in HELPERS if not importlib.util.find_spec(name)])
    if load("numpy"):
        tell_of_numpy()
    if load("gnuradio.gr"):
        tell_of_gnuradio()
        if load("gnuradio.ifc"):
            tell(ifc_version=sys.modules["gnuradio.ifc"].__version__)


if __name__ == "__main__":
    del sys.path[0]  # this folder, which a user's program would not search
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Submodules of this package that are pulsetrain's under another name."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_COMMANDS = ("arithmetic", "convert", "decode", "encode", "info", "paper", "plot")
#: Each stands for its own submodules too.
ALIASES = {
    "conversion": "pulsetrain.operations.conversion",
    "formats": "pulsetrain.formats",
    "measures": "pulsetrain.operations.measures",
    "paper": "pulsetrain.paper",
    "streams": "pulsetrain.streams",
    "thresholds": "pulsetrain.thresholds.search",
    "train": "pulsetrain.model.train",
    **{f"cli.{name}": f"pulsetrain.cli.{name}" for name in _COMMANDS},
}


class _Aliases(MetaPathFinder, Loader):
    """Imports an alias as the very module that it stands for, so that no class has a twin."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for alias, real in ALIASES.items():
            prefix = f"{__package__}.{alias}"
            if f"{name}.".startswith(f"{prefix}.") and find_spec(real + name.removeprefix(prefix)):
                return ModuleSpec(name, self, loader_state=real + name.removeprefix(prefix))
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


sys.meta_path.insert(0, _Aliases())

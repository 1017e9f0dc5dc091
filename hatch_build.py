"""Builds the wheel with the page inside `mcrx_server`.

`layouts`, `callbacks` and `assets` are names that many projects use. Installed at the top level
they would hide a user's own, or be hidden by them. A checkout and an editable install keep them.
"""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_IMPORT = re.compile(rb"^( *from )(?=(layouts|callbacks)\b)", re.MULTILINE)


class NestThePage(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._copies = TemporaryDirectory()
        for folder in ("mcrx_server", "layouts", "callbacks", "assets"):
            for file in Path(self.root, folder).rglob("*.*"):
                if file.is_file() and file.suffix != ".pyc":
                    inside = file.relative_to(self.root).as_posix().removeprefix("mcrx_server/")
                    copy = Path(self._copies.name, inside)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_bytes(_IMPORT.sub(rb"\1mcrx_server.", file.read_bytes()))
        build_data["force_include"][self._copies.name] = "mcrx_server"

"""Puts the daemon into the package, so that its users need only Node.js, and gives it its description."""

import os
import posixpath
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

PACKAGE = "clients/python/sectord"
DAEMON_FILE = "sectord.cjs"
DAEMON_SOURCES = [
    ".npmrc",
    "LICENSE",
    "THIRD-PARTY-NOTICES.txt",
    "package-lock.json",
    "package.json",
    "protocol",
    "scripts",
    "src",
    "tsconfig.json",
]
RELATIVE_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)")


class ReadmeHook(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        """The description is shown without the other pages, so a link to one becomes its path in the sources."""
        page = Path(self.root, "docs/python-client.md").read_text(encoding="utf-8")
        text = RELATIVE_LINK.sub(lambda link: f"{link[1]} (`{posixpath.normpath(f'docs/{link[2]}')}`)", page)
        metadata["readme"] = {"content-type": "text/markdown", "text": text}


class DaemonHook(BuildHookInterface[Any]):
    _scratch: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        if not (root / "package.json").exists():
            # A source distribution has the daemon in place of its sources.
            if not (root / PACKAGE / DAEMON_FILE).exists():
                raise RuntimeError(f"Neither {DAEMON_FILE} nor its sources are here. Build from a whole checkout.")
            return
        self._scratch = tempfile.TemporaryDirectory(prefix="sectord-build-")
        daemon = build_daemon(root, Path(self._scratch.name))
        if version == "editable":
            (root / "dist").mkdir(exist_ok=True)
            shutil.copy(daemon, root / "dist" / DAEMON_FILE)
        else:
            package = PACKAGE if self.target_name == "sdist" else "sectord"
            build_data["force_include"][str(daemon)] = f"{package}/{DAEMON_FILE}"

    def finalize(self, _version: str, _build_data: dict[str, Any], _artifact_path: str) -> None:
        if self._scratch:
            self._scratch.cleanup()


def build_daemon(root: Path, scratch: Path) -> Path:
    """Works on a copy: `npm ci` would replace the checkout's node_modules."""
    npm = shutil.which("npm")
    if npm is None:
        raise RuntimeError("Building sectord from its sources needs Node.js and npm on the PATH. Install them first.")
    for name in DAEMON_SOURCES:
        if (root / name).is_dir():
            shutil.copytree(root / name, scratch / name)
        else:
            shutil.copy(root / name, scratch / name)
    # Under `npm run`, this would send npm back to the checkout.
    environment = {name: value for name, value in os.environ.items() if name.lower() != "npm_config_local_prefix"}
    install = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline"]
    for arguments in (install, ["run", "build:daemon"]):
        subprocess.run([npm, *arguments], cwd=scratch, env=environment, check=True)
    return scratch / "dist" / DAEMON_FILE

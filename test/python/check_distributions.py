"""What the wheel and the source distribution say and carry:  check_distributions.py CHECKOUT WHEEL SDIST"""

import email
import json
import re
import sys
import tarfile
import zipfile
from pathlib import Path

checkout, wheel_path, sdist_path = map(Path, sys.argv[1:])
with zipfile.ZipFile(wheel_path) as wheel:
    in_wheel = {Path(name).name: wheel.read(name) for name in wheel.namelist()}
with tarfile.open(sdist_path) as sdist:
    in_sdist = {Path(each.name).name: sdist.extractfile(each).read() for each in sdist if each.isfile()}

for files, metadata_name in ((in_wheel, "METADATA"), (in_sdist, "PKG-INFO")):
    metadata = email.message_from_string(files[metadata_name].decode())
    assert metadata["License-Expression"] == json.loads((checkout / "package.json").read_text())["license"]
    for name in ("LICENSE", "THIRD-PARTY-NOTICES.txt"):
        assert name in metadata.get_all("License-File"), f"{metadata_name} does not name {name}"
        assert files[name] == (checkout / name).read_bytes(), f"{name} differs from the checkout's"

    description = metadata.get_payload()
    assert "(`docs/queries.md`)" in description, f"{metadata_name} does not name the other pages"
    prose = re.sub(r"(?ms)^ *```.*?```|`[^`\n]*`", "", description)
    links = re.findall(r"\]\((?!https:|#)[^)]*\)", prose)
    assert not links, f"{metadata_name} has links that lead nowhere: {links}"

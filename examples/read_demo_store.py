"""Reads the store that `npm run demo` made:  python3 examples/read_demo_store.py [NAME]"""

import signal
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
# With the package installed, this line is not needed.
sys.path.insert(0, str(CHECKOUT / "clients" / "python"))

import sectord  # noqa: E402

if sys.platform != "win32":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # No traceback under `| head`.

directory = Path(".sectord-demo")
name = sys.argv[1] if len(sys.argv) > 1 else "readFile"
if not directory.is_dir():
    sys.exit(f"There is no {directory} here. Run `npm run demo` first.")

with sectord.open(directory) as store:
    locations = store.file("locations")
    where = {"name": name}
    print(f"{name} is in {locations.count(where):,} of {locations.count():,} places:")
    for _, location in locations.entries(where, order_by=["path", "line"], select=["path", "line"], limit=5):
        print(f"  {location['path']}:{location['line']}")

    print(f"\nNames that start with {name}:")
    for value, count in locations.group("name", {"name": {"starts_with": name}}, limit=5):
        print(f"  {value} ({count})")

    print(f"\nNames like {name}:")
    for hit in store.open_index("locations-by-name").fuzzy(name, limit=5):
        print(f"  {hit.value} ({hit.count})")

    print(f"\nPassages with {name}:")
    for passage in store.file("passages").search(name, select=["path", "line"], limit=5):
        print(f"  {passage.record['path']}:{passage.record['line']}")

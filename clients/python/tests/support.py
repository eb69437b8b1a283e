import os
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import Future
from pathlib import Path
from threading import Thread

import sectord

PATIENCE_SECONDS = 30
NAMES = [(n + 1, f"name{n}") for n in range(20_000)]
FULL_SCAN = {"method": "index/count", "params": {"file": "names", "match": {"contains": "?"}}}
# A batch that scans `NAMES` for seconds and then adds one, unless it is cancelled.
SLOW_INSERT = {
    "calls": [*[FULL_SCAN] * 20_000, {"method": "index/insert", "params": {"file": "names", "lr": 1, "value": "new"}}]
}

posix_only = unittest.skipIf(sys.platform == "win32", "needs signals, fork or shell scripts")


def scratch_directory(test):
    directory = tempfile.TemporaryDirectory(prefix="sectord-")
    test.addCleanup(directory.cleanup)
    return Path(directory.name)


def in_thread(work, *arguments):
    future = Future()

    def run():
        try:
            future.set_result(work(*arguments))
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future


def outcome(future):
    return future.result(PATIENCE_SECONDS)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("The condition never came true.")
        time.sleep(0.002)


def is_running(process_id):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(process_id)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def run_python(code, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(Path(sectord.__file__).parent.parent)}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE_SECONDS)


def fake_daemon(test, on_second_request):
    """A script that answers `initialize`, and runs this JavaScript when more input comes."""
    path = scratch_directory(test) / "daemon.cjs"
    path.write_text(f"""
        process.stdin.once("data", (line) => {{
          const result = {{ serverInfo: {{ name: "fake", version: "0" }}, capabilities: {{}}, directory: "." }};
          console.log(JSON.stringify({{ id: JSON.parse(line).id, result }}));
          process.stdin.once("data", (line) => {{ {on_second_request} }});
        }});
    """)
    return path


class OwnStoreTest(unittest.TestCase):
    def setUp(self):
        self.directory = scratch_directory(self) / "store"

    def open(self, **options):
        store = sectord.open(self.directory, **options)
        self.addCleanup(store.close)
        return store


class SharedStoreTest(unittest.TestCase):
    """Saves a daemon's start for each test. The store is empty again after each."""

    @classmethod
    def setUpClass(cls):
        directory = tempfile.TemporaryDirectory(prefix="sectord-")
        cls.addClassCleanup(directory.cleanup)
        cls.store = sectord.open(directory.name, durability="relaxed")
        cls.addClassCleanup(cls.store.close)

    def tearDown(self):
        self.assertEqual(self.store.verify().problems, [])
        for listed in sorted(self.store.list_files(), key=lambda listed: listed.kind == "vfile"):
            self.store.delete_file(listed.file)

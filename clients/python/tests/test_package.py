import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import sectord
from sectord import _launch
from support import OwnStoreTest, posix_only


def run_command(*arguments, **options):
    environment = {**os.environ, "PYTHONPATH": str(Path(sectord.__file__).parent.parent), **options.pop("env", {})}
    command = [sys.executable, "-m", "sectord", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, **options)


class CommandLineTest(OwnStoreTest):
    def test_it_passes_on_arguments_streams_and_status(self):
        imported = run_command("import", self.directory, "-", "--into", "fruit", input="name\nfig\n")
        self.assertEqual(imported.returncode, 0, imported.stderr)
        self.assertEqual(self.open().open_record_file("fruit").fetch(1), {"name": "fig"})
        refused = run_command("no-such-command")
        self.assertEqual((refused.returncode, "no-such-command" in refused.stderr), (2, True))

    def test_a_missing_daemon_is_one_line(self):
        failed = run_command("ls", env={"SECTORD_DAEMON": str(self.directory)})
        self.assertEqual(failed.returncode, 1)
        self.assertRegex(failed.stderr, r"\Asectord: The sectord daemon is not at .*\n\Z")


class TemporaryStoreTest(OwnStoreTest):
    @posix_only
    def test_it_is_removed_when_it_closes_or_its_daemon_is_killed(self):
        with sectord.open(":memory:") as closed, sectord.open(":memory:") as killed:
            closed.define("notes")
            self.assertEqual((killed.list_files(), Path(closed.directory).is_dir()), ([], True))
            os.kill(killed.process_id, signal.SIGKILL)
            self.assertRaises(sectord.DaemonEnded, killed.stats)
        self.assertEqual(
            [Path(path).exists() for path in (closed.directory, killed.directory, ":memory:")], [False] * 3
        )
        self.assertRaisesRegex(sectord.InvalidParams, "read_only", sectord.open, ":memory:", read_only=True)


class WindowsTest(OwnStoreTest):
    def test_asking_node_for_its_version_opens_no_window(self):
        with (
            patch.object(subprocess, "CREATE_NO_WINDOW", 0x08000000, create=True),
            patch.object(subprocess, "run", return_value=subprocess.CompletedProcess([], 0, b"v22.3.0\n")) as run,
        ):
            _launch._check_version.__wrapped__("node.exe")
        self.assertEqual(run.call_args.kwargs["creationflags"], 0x08000000)


class UpgradeTest(OwnStoreTest):
    def test_the_first_write_to_a_store_of_an_earlier_format_reports_its_upgrade(self):
        shutil.copytree(Path(__file__).parents[3] / "test/fixtures/format-2/closed", self.directory)
        fractions = []
        store = self.open(on_upgrade=fractions.append)
        store.verify(progress=lambda _: None)
        self.assertEqual(fractions, [])
        store.define("added")
        self.assertEqual((fractions[0], fractions[-1], sorted(fractions)), (0, 1, fractions))

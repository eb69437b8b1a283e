import gc
import json
import os
import signal
import warnings
from pathlib import Path
from unittest.mock import patch

import sectord
from support import (
    OwnStoreTest,
    fake_daemon,
    in_thread,
    is_running,
    outcome,
    posix_only,
    run_python,
    scratch_directory,
    wait_until,
)


class StartTest(OwnStoreTest):
    def test_bad_options_are_named_and_create_nothing(self):
        for name, value in [("cache_mb", 0), ("snapshot_mb", "1"), ("durability", "none"), ("busy_timeout", None)]:
            self.assertRaisesRegex(sectord.InvalidParams, name, self.open, **{name: value})
        for directory in ("", "a\0b", None):
            self.assertRaisesRegex(sectord.InvalidParams, "directory", sectord.open, directory)
        for name, value in [("cache_mb", 5000), ("cache_mb", float("inf")), ("snapshot_mb", 2**30 + 1)]:
            self.assertRaisesRegex(sectord.InvalidParams, name, self.open, **{name: value})
        self.assertFalse(self.directory.exists())

    def test_options_reach_the_daemon_and_node_options_do_not(self):
        with patch.dict(os.environ, NODE_OPTIONS="--require=absent"):
            store = self.open(cache_mb=2)
        self.assertEqual((store.stats().cache.capacity_bytes, store.directory), (2 * 2**20, str(self.directory)))

    def test_a_store_that_cannot_open(self):
        self.directory.write_text("a plain file")
        self.assertRaises(sectord.ProtocolError, self.open)
        self.assertEqual(self.directory.read_text(), "a plain file")

    def test_a_missing_daemon(self):
        self.assertRaisesRegex(sectord.DaemonNotFound, "daemon_path", self.open, daemon_path=self.directory)
        with patch.dict(os.environ, SECTORD_DAEMON=str(self.directory)):
            self.assertRaisesRegex(sectord.DaemonNotFound, "SECTORD_DAEMON", self.open)

    def test_a_missing_node(self):
        with patch.dict(os.environ, PATH=str(self.directory)):
            self.assertRaisesRegex(sectord.DaemonNotFound, "needs Node.js .* no `node` on the PATH", self.open)

    @posix_only
    def test_an_old_node(self):
        manifest = json.loads((Path(__file__).parents[3] / "package.json").read_text())
        oldest = manifest["engines"]["node"].removeprefix(">=")
        for version in ("v18.19.0", "v20.15.1", "v21.7.3", "v22.2.0", "nonsense"):
            node = scratch_directory(self) / "node"
            node.write_text(f"#!/bin/sh\necho {version}\n")
            node.chmod(0o755)
            self.assertRaisesRegex(sectord.DaemonNotFound, f"Node.js {oldest} .*{version}", self.open, node_path=node)


@posix_only
class EndTest(OwnStoreTest):
    def test_death_fails_every_call_with_the_end_of_standard_error(self):
        script = 'process.stderr.write("x".repeat(200000) + "last words", () => process.exit(7))'
        store = self.open(daemon_path=fake_daemon(self, script))
        for future in [in_thread(store.stats) for _ in range(4)]:
            self.assertRaisesRegex(sectord.DaemonEnded, r"(?s)\(status 7\).*\nx{3990}last words$", outcome, future)
        self.assertRaisesRegex(sectord.DaemonEnded, "last words", store.stats)

    def test_death_reaches_watches_held_calls_and_the_commit(self):
        store = self.open(busy_timeout=1000)
        watching = in_thread(list, store.watch())
        with self.assertRaisesRegex(sectord.DaemonEnded, "signal 9"), store.transaction():
            held = in_thread(store.stats)
            wait_until(lambda: store._client.gate._held)
            os.kill(store.process_id, signal.SIGKILL)
            self.assertRaises(sectord.DaemonEnded, outcome, held)
            self.assertRaises(sectord.DaemonEnded, outcome, watching)

    def test_output_that_is_not_protocol_stops_the_daemon(self):
        store = self.open(daemon_path=fake_daemon(self, 'console.log("Welcome!")'))
        self.assertRaisesRegex(sectord.DaemonEnded, "Welcome!", store.stats)
        self.assertFalse(is_running(store.process_id))

    def test_close_waits_for_the_daemon_even_after_a_raw_shutdown(self):
        store = self.open()
        self.assertTrue(is_running(store.process_id))
        store.call("shutdown")
        outcome(in_thread(store.close))
        self.assertRaises(ProcessLookupError, os.kill, store.process_id, 0)

    def test_a_dropped_store_ends_its_daemon(self):
        process_id = sectord.open(self.directory).process_id
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            gc.collect()
        self.assertRaises(ProcessLookupError, os.kill, process_id, 0)

    def test_a_program_that_never_closes_leaves_no_daemon_and_no_half_transaction(self):
        program = """if True:
            import os, sys, sectord
            store = sectord.open(sys.argv[1])
            keys = store.create_key_file("keys", "one")
            keys.insert("kept")
            with store.transaction():
                keys.insert("dropped")
                print(store.process_id, flush=True)
                os._exit(0)
        """
        process_id = int(run_python(program, self.directory).stdout)
        wait_until(lambda: not is_running(process_id))
        self.assertEqual(list(self.open().open_key_file("keys")), ["kept"])

    def test_a_forked_child_is_told_to_open_its_own_and_does_no_harm(self):
        program = """if True:
            import os, sys, sectord
            store = sectord.open(sys.argv[1])
            if os.fork() == 0:
                try:
                    store.stats()
                except sectord.InvalidRequest as error:
                    print(error)
                del store
                sys.exit()
            os.wait()
            print(store.list_files())
            store.close()
        """
        finished = run_python(program, self.directory)
        self.assertRegex(finished.stdout, r"before a fork.*\n\[\]\n")
        self.assertEqual((finished.returncode, finished.stderr), (0, ""))

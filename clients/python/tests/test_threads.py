import time
from threading import Event
from unittest.mock import patch

import sectord
from support import OwnStoreTest, SharedStoreTest, in_thread, outcome, wait_until


def wait_until_held(store, count):
    wait_until(lambda: len(store._client.gate._held) == count)


class TransactionTest(SharedStoreTest):
    def setUp(self):
        self.keys = self.store.create_key_file("keys", "many")

    def test_commit_and_rollback(self):
        with self.store.transaction():
            self.keys.insert("kept")
            with self.store.batch() as batch:
                batch.on(self.keys).insert("batched")
        with self.assertRaises(ZeroDivisionError), self.store.transaction():
            self.keys.insert("dropped")
            self.assertEqual(self.keys.count(), 3)
            raise ZeroDivisionError
        self.assertEqual(list(self.keys), ["batched", "kept"])

    def test_other_threads_wait_in_order_and_stay_out(self):
        with self.assertRaises(ZeroDivisionError), self.store.transaction():
            self.keys.insert("inside")
            write = in_thread(self.keys.insert, "outside")
            wait_until_held(self.store, 1)
            read = in_thread(self.keys.scan)
            wait_until_held(self.store, 2)
            raise ZeroDivisionError
        self.assertTrue(outcome(write))
        self.assertEqual([entry.key for entry in outcome(read)], ["outside"])

    def test_a_snapshot_does_not_wait(self):
        with self.store.snapshot() as snapshot, self.store.transaction():
            self.keys.insert("inside")
            self.assertEqual(outcome(in_thread(self.keys.at(snapshot).count)), 0)

    def test_a_thread_can_join(self):
        def insert(key):
            with transaction.joined():
                return self.keys.insert(key)

        with self.assertRaises(ZeroDivisionError), self.store.transaction() as transaction:
            self.assertTrue(outcome(in_thread(insert, "joined")))
            raise ZeroDivisionError
        self.assertRaisesRegex(sectord.InvalidRequest, "has ended", outcome, in_thread(insert, "late"))
        self.assertEqual(self.keys.count(), 0)

    def test_a_batch_from_outside_cannot_take_a_call_of_the_transaction(self):
        def insert_from_outside():
            with self.store.batch() as batch, transaction.joined():
                batch.on(self.keys).insert("joined")

        with self.store.batch() as outer, self.store.transaction() as transaction:
            self.assertRaisesRegex(sectord.InvalidRequest, "began outside", outer.on(self.keys).insert, "nested")
            self.assertRaisesRegex(sectord.InvalidRequest, "began outside", outcome, in_thread(insert_from_outside))
        self.assertEqual(self.keys.count(), 0)

    def test_misuse_leaves_the_transaction_whole(self):
        with self.store.transaction():
            self.keys.insert("a")
            self.assertRaises(sectord.InvalidRequest, self.store.transaction().__enter__)
            self.assertRaises(sectord.InvalidRequest, self.store.call, "transaction/rollback")
            self.assertRaises(sectord.InvalidRequest, self.store.close)
        self.assertEqual(list(self.keys), ["a"])

    def test_many_threads_lose_no_update_and_get_their_own_answers(self):
        counter = self.store.create_record_file("counter", "json")
        counter.insert(1, 0)

        def work(thread):
            for turn in range(25):
                with self.store.transaction():
                    counter.restore(1, counter.fetch(1) + 1)
                self.keys.include_many([(f"{thread}", turn)])
                self.assertEqual(self.keys.get_rec_ids(f"{thread}"), list(range(turn + 1)))

        for future in [in_thread(work, thread) for thread in range(8)]:
            outcome(future)
        self.assertEqual(counter.fetch(1), 200)


class WaitingTest(OwnStoreTest):
    def test_a_transaction_that_waits_for_an_outsider_is_no_deadlock(self):
        store = self.open(busy_timeout=0.05)
        keys = store.create_key_file("keys", "one")
        with store.transaction():
            self.assertRaisesRegex(sectord.Busy, "joined", outcome, in_thread(keys.insert, "never"))
        self.assertEqual(keys.count(), 0)

    def test_close_waits_for_the_transaction_of_another_thread(self):
        store = self.open(busy_timeout=0.02)
        keys = store.create_key_file("keys", "one")
        with store.transaction():
            closing = in_thread(store.close)
            wait_until_held(store, 1)
            time.sleep(0.1)
            keys.insert("kept")
        outcome(closing)
        self.assertRaises(sectord.StoreClosed, keys.count)
        self.assertEqual(list(self.open().open_key_file("keys")), ["kept"])

    def test_lock_timeout_and_read_only(self):
        store, impatient = self.open(), self.open(lock_timeout=0)
        with store.transaction():
            store.create_key_file("keys", "one")
            # The default wait would outlast this one.
            self.assertRaises(sectord.Busy, in_thread(impatient.create_key_file, "other", "one").result, 9)
        impatient.close()
        store.close()
        self.assertRaises(sectord.ReadOnly, self.open(read_only=True).open_key_file("keys").insert, "a")

    def test_watches(self):
        store, other = self.open(), self.open()
        heard = Event()

        def listen():
            for files in watch:
                self.assertEqual(files, ["keys"])
                heard.set()
            return "ended"

        with store.watch(["keys"]) as watch:
            other.create_key_file("unwatched", "one")
            self.assertEqual((watch.wait(0), watch.wait(0.03)), ([], []))
            keys = other.create_key_file("keys", "one")
            self.assertEqual(watch.wait(30), ["keys"])
            listening = in_thread(listen)
            keys.insert("a")
            wait_until(heard.is_set)
            self.assertEqual(store.open_key_file("keys").count(), 1)
        self.assertEqual(outcome(listening), "ended")
        listening = in_thread(list, store.watch())
        store.close()
        self.assertEqual(outcome(listening), [])

    def test_watches_where_pipes_cannot_be_polled(self):
        with patch("sectord.blocking.connection.CAN_POLL_PIPES", False):
            self.test_watches()

    def test_large_writes_that_leave_together_behind_unread_answers(self):
        store = self.open(durability="relaxed")
        index = store.create_index("index", "string")
        # JSON spells each of these in six bytes. The sizes are past what the daemon leaves unread, and reads ahead.
        index.insert_many((lr, "\1" * 1000) for lr in range(1, 1801))
        records = store.create_record_file("records", "text")

        def work():
            with store.transaction():
                writes = []
                for length in (6_000_000, 200_000):
                    writes.append(in_thread(records.append, ["\1" * length]))
                    wait_until_held(store, len(writes))
                next(index.open_cursor().pages(page_size=900))
            return [outcome(write) for write in writes]

        self.assertEqual(outcome(in_thread(work)), [[1], [2]])

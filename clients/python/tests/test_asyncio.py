import asyncio
import os
import signal
import time
import unittest
from contextlib import suppress
from unittest.mock import patch

import sectord.aio
from sectord import _launch
from support import NAMES, PATIENCE_SECONDS, SLOW_INSERT, fake_daemon, posix_only, scratch_directory, wait_until


def patiently(awaitable):
    return asyncio.wait_for(awaitable, PATIENCE_SECONDS)


class AsyncioTest(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        # Debug mode records a stack for each task, which takes most of the time.
        asyncio.get_running_loop().set_debug(False)
        self.directory = scratch_directory(self)
        self.store = await sectord.aio.open(self.directory, durability="relaxed")
        self.addAsyncCleanup(self.store.close)
        self.names = await self.store.create_index("names", "string")

    async def test_pipelined_calls_cursors_batches_and_snapshots(self):
        pairs = sorted(NAMES[:1000], key=lambda pair: pair[1])
        self.assertEqual(await asyncio.gather(*(self.names.insert(*pair) for pair in pairs)), [True] * 1000)
        self.assertEqual(await asyncio.gather(*(self.names.rank(name) for _, name in pairs)), list(range(1000)))
        async with self.store.snapshot() as snapshot, self.names.open_cursor() as cursor:
            async for _ in cursor:
                break
            self.assertEqual(await cursor.current(), pairs[1])
            async with self.store.batch() as batch:
                deleted = batch.on(self.names).delete(*pairs[0])
            self.assertEqual(deleted.result, 1)
            self.assertEqual([pair async for pair in self.names.at(snapshot)], pairs)
        notes = await self.store.create_record_file("notes", "json")
        await notes.append([{"n": 2}, {"n": 1}, {"n": 2}])
        self.assertEqual([rid async for rid, _ in notes.entries(order_by="n", page_size=1)], [2, 1, 3])
        self.assertEqual([group async for group in notes.groups("n")], [(1, 1), (2, 2)])
        reports = []
        self.assertTrue((await self.store.verify(progress=reports.append)).ok)
        self.assertEqual((reports[0].kind, reports[-1].kind), ("begin", "end"))

    async def test_a_transaction_holds_the_calls_of_its_own_task_only(self):
        async def outsider():
            return await self.names.insert(9, "outside")

        async def helper():
            with transaction.joined():
                return await self.names.count()

        with self.assertRaises(ZeroDivisionError):
            async with self.store.transaction() as transaction:
                outside = asyncio.create_task(outsider())
                await patiently(asyncio.gather(self.names.insert(1, "a"), patiently(self.names.insert(2, "b"))))
                self.assertEqual(await asyncio.create_task(helper()), 2)
                self.assertFalse(outside.done())
                late = self.names.insert(3, "late")
                raise ZeroDivisionError
        with self.assertRaisesRegex(sectord.InvalidRequest, "has ended"):
            await late
        self.assertTrue(await outside)
        self.assertEqual(await self.names.scan(), [(9, "outside")])

    async def test_cancelling_a_task_cancels_its_call(self):
        await self.names.insert_many(NAMES)
        with self.assertRaises(asyncio.TimeoutError):
            await asyncio.wait_for(self.store.call("store/batch", SLOW_INSERT), 0.05)
        self.assertEqual(await patiently(self.names.count()), len(NAMES))

    async def test_cancelling_at_any_step_leaves_no_transaction_half_or_open(self):
        async def work(lr):
            async with self.store.transaction():
                await self.names.insert(lr, "a")
                await self.names.insert(lr, "b")

        for steps in range(1, 40):
            tasks = [asyncio.create_task(work(2 * steps + n)) for n in range(2)]
            for step in range(steps):
                await asyncio.sleep(0.0005 if step % 3 == 2 else 0)
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
            self.assertTrue(all(task.cancelled() or task.result() is None for task in tasks))
            self.assertEqual(await self.names.get_values("EQ", "a"), await self.names.get_values("EQ", "b"))

    async def test_the_handle_that_a_cancelled_call_opened_is_closed(self):
        opening = asyncio.create_task(self.names.open_cursor())
        await asyncio.sleep(0)
        # Blocks the loop until the answer is in the pipe, so that the daemon cannot cancel the call.
        with sectord.open(self.directory) as observer:
            wait_until(lambda: observer.stats().cursors == 1)
        opening.cancel()
        await asyncio.wait([opening])
        await self.names.count()
        self.assertEqual((opening.cancelled(), (await self.store.stats()).cursors), (True, 0))

    async def test_cancelling_open_at_any_step_leaves_no_file_open(self):
        files = []

        def remembered_file(make=_launch._stderr_file):
            files.append(make())
            return files[-1]

        with patch.object(_launch, "_stderr_file", remembered_file):
            for steps in range(12):
                opening = asyncio.ensure_future(sectord.aio.open(self.directory))
                for _ in range(steps):
                    # The thread that looks for Node gets ahead of the loop.
                    time.sleep(0.002)
                    await asyncio.sleep(0)
                opening.cancel()
                with suppress(asyncio.CancelledError):
                    await (await patiently(opening)).close()
        self.assertEqual({file.closed for file in files}, {True})

    async def test_watch_of_another_client(self):
        async with self.store.watch(["names"]) as watch, sectord.aio.open(self.directory) as other:
            self.assertEqual(await watch.wait(0.01), [])
            await (await other.open_index("names")).insert(1, "a")
            self.assertEqual(await patiently(anext(aiter(watch))), ["names"])
        self.assertEqual([files async for files in watch], [])
        with self.assertRaises(sectord.StoreClosed):
            await other.stats()

    async def test_other_threads_go_through_the_loop(self):
        loop = asyncio.get_running_loop()
        async with self.store.transaction():
            future = await asyncio.to_thread(lambda: asyncio.run_coroutine_threadsafe(self.names.count(), loop))
            await self.names.insert(1, "a")
        self.assertEqual(await asyncio.wrap_future(future), 1)
        with self.assertRaisesRegex(sectord.InvalidRequest, "another event loop"):
            await asyncio.to_thread(asyncio.run, self.names.count())

    @posix_only
    async def test_death_fails_every_call(self):
        watch = await self.store.watch()
        with self.assertRaises(sectord.DaemonEnded):
            async with self.store.transaction():
                held = asyncio.create_task(self.store.transaction().__aenter__())
                await asyncio.sleep(0)
                os.kill(self.store.process_id, signal.SIGKILL)
                failures = await patiently(asyncio.gather(held, watch.wait(), return_exceptions=True))
        self.assertEqual([type(failure) for failure in failures], [sectord.DaemonEnded] * 2)

        daemon = fake_daemon(self, 'process.stderr.write("last words", () => process.exit(7))')
        async with sectord.aio.open(self.directory, daemon_path=daemon) as store:
            for failure in await asyncio.gather(store.stats(), store.stats(), return_exceptions=True):
                self.assertRegex(repr(failure), r"DaemonEnded.*status 7.*last words")

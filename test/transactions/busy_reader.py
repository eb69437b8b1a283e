"""A client of failed-begin-clients.test.ts: busy_reader.py STORE. It writes once its input has ended."""

import asyncio
import sys

import sectord
import sectord.aio


async def begin(store):
    try:
        async with store.transaction():
            pass
    except sectord.SectordError as error:
        print(error.name, flush=True)


async def main(directory):
    async with sectord.aio.open(directory) as store:
        keys = await store.open_key_file("keys")
        frozen = keys.at(await store.snapshot())

        async def read():
            await frozen.scan()

        # A snapshot's reads are not held back for a transaction, so they go out right behind its begin.
        await asyncio.gather(begin(store), *(read() for _ in range(3000)))
        sys.stdin.read()
        await keys.insert("afterwards")


asyncio.run(main(sys.argv[1]))

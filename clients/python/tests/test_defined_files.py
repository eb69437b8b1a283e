import asyncio
import ctypes
import math
import unittest
from array import array

import sectord
import sectord.aio
from support import SharedStoreTest

NOTES = [
    {"id": "a", "topic": "fruit", "word_count": 3, "body": "pears are running low", "vector": array("f", [1, 0])},
    {"id": "b", "topic": "fruit", "word_count": 5, "body": "figs", "vector": array("f", [0, 1])},
    {"id": "c", "topic": "Tools", "word_count": 7, "body": "a saw", "vector": array("f", [1, 1])},
]


def ids(results):
    return [result.record["id"] for result in results]


class GrepTest(SharedStoreTest):
    def test_lines_come_in_pages_and_text_searches_stand_in_a_where(self):
        files = self.store.define("files", key="path", text={"fields": ["text"]}, trigrams=["text"])
        files.put([{"path": "b", "text": "😀 one\nOne more"}, {"path": "a", "text": "none\none"}])
        options = {"ignore_case": True, "whole_word": True, "order_by": "path", "limit": 2}
        page = files.grep("text", "one", **options)
        page += files.grep("text", "one", **options, after=page[-1])
        self.assertEqual(
            [(line.record, line.line, line.ranges) for line in page],
            [({"path": "a"}, 2, [(0, 3)]), ({"path": "b"}, 1, [(2, 5)]), ({"path": "b"}, 2, [(0, 3)])],
        )
        self.assertEqual(files.count({"$text": {"query": "one", "where": {"text": {"starts_with": "none"}}}}), 1)
        with self.assertRaises(sectord.InvalidParams):
            files.delete_where({"$not": {"$text": {"query": None}}})


class DefinedFileTest(SharedStoreTest):
    def setUp(self):
        self.notes = self.store.define(
            "notes",
            key="id",
            indexes=["word_count", {"field": "topic", "ignore_case": True}],
            text={"fields": ["body"], "language": "english"},
            vector={"field": "vector", "dimensions": 2},
        )
        self.notes.put(iter(NOTES))

    def test_writes_and_reads_by_key(self):
        notes = self.notes
        self.assertIsNone(notes.previous_version)
        self.assertTrue(self.store.open_index(notes.indexes[2]).info().ignore_case)
        self.assertEqual(notes.put([{"id": "b", "word_count": 6}], merge=True), [2])
        changed = notes.update_where({"topic": "fruit"}, add={"word_count": 1}, set={"an_icon": b"\7"}, unset=["body"])
        self.assertEqual(changed, 2)
        expected = {"id": "b", "topic": "fruit", "word_count": 7, "vector": array("f", [0, 1]), "an_icon": b"\7"}
        self.assertEqual([notes.get("b"), notes.get("z")], [expected, None])
        self.assertEqual(notes.clear(), 3)

        pairs = self.store.define("pairs", key=("left", "right"), version=2)
        pairs.put([{"left": 1, "right": "x"}])
        self.assertEqual(pairs.get((1, "x")), {"left": 1, "right": "x"})
        self.assertEqual(self.store.define("pairs", version=3).previous_version, 2)

    def test_replace_where_saves_some_records_also_in_a_batch(self):
        fruit = {"topic": {"starts_with": "fr"}}
        plums = {"id": "d", "topic": "fruit", "body": "plums", "vector": array("f", [-1, 0])}
        replaced = self.notes.replace_where(fruit, iter([plums, NOTES[1]]))
        self.assertEqual(replaced, sectord.Replaced(rids=[4, 2], added=1, changed=0, removed=1))

        expected = sectord.Replaced(rids=[4], added=0, changed=1, removed=1)
        with self.store.batch() as batch:
            queued = batch.on(self.notes).replace_where(fruit, [{"id": "e", "body": "plums"}], key="body", merge=True)
            queued.expect(expected)
        self.assertEqual(queued.result, expected)
        self.assertEqual([hit.record for hit in self.notes.nearest([-1, 0])], [{**plums, "id": "e"}, NOTES[2]])
        self.assertRaisesRegex(sectord.InvalidParams, "where", self.notes.replace_where, {}, [])

    def test_file_opens_it_as_it_was_defined(self):
        notes = self.store.file("notes")
        self.assertEqual([notes.indexes, notes.previous_version, notes.model], [self.notes.indexes, 1, None])
        self.assertEqual(notes.put([{"id": "a"}], if_absent=True), [1])
        with self.store.batch() as batch:
            batch.on(notes).delete_by_key("b").expect(True)
        self.assertFalse(notes.delete_by_key("b"))
        self.assertEqual(self.store.reindex("notes").indexes, notes.indexes)
        self.assertEqual([hit.record for hit in notes.nearest([0, 1])], [NOTES[2], NOTES[0]])

        self.store.define("named", vector={"field": "vector", "dimensions": 2, "model": "small"})
        self.assertEqual(self.store.file("named").model, "small")

    def test_searches_its_own_indexes(self):
        self.assertEqual([hit.record for hit in self.notes.search("run")], NOTES[:1])
        self.assertEqual(ids(self.notes.nearest((0, 2), {"word_count": {"ne": 5}})), ["c", "a"])
        for similar in ([0, 1], array("f", [0, 1]), array("d", [0, 1]), {"vector": array("f", [0, 1])}):
            self.assertEqual(ids(self.notes.search("saw", similar=similar)), ["c", "b", "a"])
        self.assertRaisesRegex(sectord.InvalidRequest, "no text index", self.store.define("bare").search, "a")
        self.assertRaisesRegex(sectord.InvalidParams, "vector", self.notes.nearest, "ab")

    def test_caps_boosts_explains_and_counts_a_search(self):
        similar = {"vector": array("f", [0, 1]), "weight": 0.25, "min_score": 0.5}
        boost = [{"where": {"body": {"starts_with": "fig"}}, "by": 10}]
        best, second = self.notes.search("saw", similar=similar, boost=boost, explain=True)
        self.assertEqual((best.record["id"], best.score, best.scores), ("b", 2.5, sectord.Scores(None, 1)))
        self.assertEqual(best.explanation, sectord.Explanation([], [sectord.AppliedBoost(0, 10)], 0.25))
        self.assertEqual(second.explanation.words, [sectord.WordShare("saw", "body", 0.75)])
        self.assertEqual(self.notes.count({"$text": {"query": "saw run", "mode": "any"}}), 2)
        per = {"field": "topic", "limit": 1}
        self.assertEqual(ids(self.notes.nearest([0, 1], per=per, min_score=0, offset=1)), ["c"])
        self.assertEqual(ids(self.notes.entries(per=per, page_size=1)), ["a", "c"])

    def test_includes_and_subqueries_take_snake_case_and_keep_the_callers_names(self):
        longer = {"file": "notes", "field": "topic", "where": {"body": {"starts_with": "a"}}}
        peers = {"file": "notes", "field": "topic", "from_": "topic", "order_by": {"field": "id", "descending": True}}
        query = {"order_by": {"field": "word_count"}, "include": {"my_peers": {**peers, "limit": math.inf}}}
        where = {"$not": {"topic": {"in": longer}}}
        for entries in (self.notes.query(where, **query), list(self.notes.entries(where, **query, page_size=1))):
            self.assertEqual(entries, [(1, NOTES[0]), (2, NOTES[1])])
            self.assertEqual(entries[1].included, {"my_peers": [(2, NOTES[1]), (1, NOTES[0])]})
        self.assertEqual(self.notes.query()[0].included, {})
        self.assertEqual(ids(self.notes.nearest([0, 1], include={"p": peers})[0].included["p"]), ["b", "a"])

    def test_groups_stay_pairs_and_have_their_totals(self):
        totals = {"all_words": {"sum": "word_count"}}
        self.assertEqual(dict(self.notes.groups(["topic", "missing"])), {("Tools", None): 1, ("fruit", None): 2})
        groups = self.notes.groups("topic", totals=totals, order_by="all_words", reverse=True)
        self.assertEqual([(*group, group.totals["all_words"]) for group in groups], [("fruit", 2, 8), ("Tools", 1, 7)])
        [whole] = self.notes.group(totals=totals)
        self.assertEqual((whole, whole.totals), ((None, 3), {"all_words": 15}))

    def test_every_result_can_be_expected_in_a_batch(self):
        include = {"same": {"file": "notes", "field": "id", "from": "id"}}
        for read in (
            lambda notes: notes.get("a"),
            lambda notes: notes.info(),
            lambda notes: notes.query(include=include),
            lambda notes: notes.group(["topic"], totals={"most": {"max": "word_count"}}),
            lambda notes: notes.fuzzy("body", "fg"),
            lambda notes: notes.search("figs", snippet=True, include=include),
            lambda notes: notes.nearest([1, 0]),
        ):
            expected = read(self.notes)
            with self.store.batch() as batch:
                queued = read(batch.on(self.notes)).expect(expected)
            self.assertEqual(queued.result, expected)

        index = self.store.open_index(self.notes.indexes[0])
        with self.store.batch() as batch:
            batch.on(index).info().expect(index.info())
            batch.on(index).fuzzy("a").expect(index.fuzzy("a"))
        with self.assertRaises(sectord.ExpectationFailed), self.store.batch() as batch:
            batch.on(self.notes).fuzzy("body", "fg").expect(self.notes.fuzzy("body", "figs"))

    def test_snapshots_and_transactions(self):
        with self.store.snapshot() as snapshot:
            with self.store.transaction():
                self.notes.clear()
                self.assertEqual(self.notes.nearest([1, 0]), [])
            before = self.notes.at(snapshot)
            self.assertEqual(before.get("a"), NOTES[0])
            self.assertEqual(ids(before.search("figs") + before.nearest([1, 0], limit=1)), ["b", "a"])

    def test_an_infinite_limit_means_all(self):
        self.notes.put({"id": n} for n in range(1000))
        self.assertEqual(len(self.notes.query(limit=math.inf)), 1003)
        self.assertEqual(len(self.notes.query(limit=2**63 - 1)), 1003)
        self.assertEqual(len(self.notes.group("id", limit=math.inf)), 1003)
        self.assertEqual(len(list(self.notes.entries(limit=math.inf))), 1003)


class BinaryTest(SharedStoreTest):
    def test_any_buffer_of_float32_or_bytes_is_taken(self):
        file = self.store.create_record_file("file", "json", binary=True)
        floats = [
            array("f", [1, 2]),
            memoryview(array("f", [1, 0, 2]))[::2],
            (ctypes.c_float.__ctype_le__ * 2)(1, 2),
            (ctypes.c_float.__ctype_be__ * 2)(1, 2),
        ]
        # The long number makes the client walk the record.
        file.append([{"floats": floats, "bytes": [b"ab", bytearray(b"ab"), memoryview(b"ab"), b""], "n": 10**15}])
        expected = {"floats": [array("f", [1, 2])] * 4, "bytes": [b"ab", b"ab", b"ab", b""], "n": 10**15}
        self.assertEqual(file.fetch(1), expected)
        for refused in (array("d", [1]), memoryview(bytes(16)).cast("f", (2, 2))):
            self.assertRaisesRegex(sectord.InvalidParams, r"records\[0\]\.a.*float32", file.append, [{"a": refused}])

    def test_without_binary_the_wire_form_is_an_ordinary_object(self):
        plain = self.store.create_record_file("file", "json")
        lookalikes = [{"$bytes": text} for text in ("AP8", "AP9=", "A P8=", "é", 1)] + [{"$float32": "AP8="}]
        plain.append([{"at": {"$float32": "AACAPw=="}, "lookalikes": lookalikes}])
        self.assertEqual(plain.fetch(1)["at"], {"$float32": "AACAPw=="})
        self.assertRaisesRegex(sectord.InvalidParams, "binary=True", plain.append, [{"a": b""}])
        decoded = {"at": array("f", [1]), "lookalikes": lookalikes}
        self.assertEqual(self.store.open_record_file("file", binary=True).fetch(1), decoded)

        index = self.store.create_vector_index("near", ("file", "at"), 1, metric="dot")
        self.assertEqual(index.info(), sectord.VectorInfo("near", sectord.VectorSource("file", "at"), 1, "dot", 1))
        self.assertEqual(index.search(array("f", [3])), [sectord.VectorHit(1, plain.fetch(1), 3)])
        # As NumPy's arrays of float16 and of integers do, it gives numbers that JSON can hold only through `tolist`.
        foreign = type("Foreign", (), {"tolist": lambda _: [3], "__iter__": lambda _: iter([object()])})
        self.assertEqual(index.search(foreign())[0].score, 3)
        self.assertEqual(self.store.open_vector_index("near", binary=True).search([1])[0].record, decoded)


class AsyncioTest(unittest.TestCase):
    def test_a_defined_file_in_a_temporary_store(self):
        async def main():
            async with sectord.aio.open(":memory:") as store:
                notes = await store.define("notes", key="id", vector={"field": "vector", "dimensions": 2})
                await notes.put(NOTES)
                return await notes.get("c"), ids(await notes.nearest([0, 1], limit=1))

        self.assertEqual(asyncio.run(main()), (NOTES[2], ["b"]))

    def test_replace_where(self):
        async def main():
            async with sectord.aio.open(":memory:") as store:
                notes = await store.define("notes", key="id")
                await notes.put(NOTES)
                replaced = await notes.replace_where({"topic": "fruit"}, [{"id": "b", "body": "dates"}], merge=True)
                return replaced, await notes.get("b")

        expected = sectord.Replaced(rids=[2], added=0, changed=1, removed=1)
        self.assertEqual(asyncio.run(main()), (expected, {**NOTES[1], "body": "dates"}))

import unittest

import sectord
from sectord._queries import encode_after
from support import SharedStoreTest

NAME = "😀é😀readFile"


def matched(text, ranges):
    return [text[start:end] for start, end in ranges]


class RecordsTest(SharedStoreTest):
    def file_of(self, records, encoding="json"):
        file = self.store.create_record_file(encoding, encoding)
        file.append(records)
        return file

    def test_a_loop_gives_all_the_results(self):
        records = [{"n": n} for n in range(1300)]
        file = self.file_of(records)
        self.assertEqual(list(file), list(enumerate(records, 1)))
        self.assertEqual(dict(file.groups("n", {"n": {"ge": 100}})), dict.fromkeys(range(100, 1300), 1))
        self.assertEqual(len(list(file.entries({"n": {"in": (n for n in range(9))}}, page_size=2))), 9)

    def test_a_loop_in_small_pages_gives_what_one_query_does(self):
        names = ["b", "B", "é", 2, 2.0**63, True, None, ["z", "a"], [], {"deep": 1}, "\udc80"]
        file = self.file_of([{"name": name, "at": [{"line": n % 3}], "a.b": n % 2} for n, name in enumerate(names * 2)])
        items = [{"field": "at.line", "descending": True}, {"field": "name", "ignore_case": True}]
        for order_by in (None, "name", "a.b", items):
            for options in ({"reverse": True}, {"select": [], "offset": 4, "limit": 10}, {"limit": 0}):
                found = list(file.entries(order_by=order_by, page_size=3, **options))
                self.assertEqual(found, file.query(order_by=order_by, **options), (order_by, options))

    def test_a_loop_may_delete_and_change_its_entries(self):
        file = self.file_of([{"n": n} for n in range(7)])
        for rid, record in file.entries(order_by="n", page_size=2):
            record["n"] = 100
            self.assertTrue(file.delete(rid))
        self.assertEqual(file.count(), 0)

    def test_files_of_bytes_and_text(self):
        for encoding, records in (("bytes", [b"a", b"", b"c"]), ("text", ["a", "", "c"])):
            file = self.file_of(records, encoding)
            entries = list(file.entries(page_size=1))
            self.assertEqual((entries, file.query(after=entries[1])), (list(enumerate(records, 1)), entries[2:]))

    def test_loops_get_through_records_and_values_that_need_several_pages(self):
        texts = [str(n) * 3 * 2**20 for n in range(7)]
        file = self.file_of([{"text": text} for text in texts])
        index = self.store.create_index("by-text", source=("json", "text"))
        self.assertEqual([texts.index(record["text"]) for _, record in file.entries(limit=10**20)], list(range(7)))
        self.assertEqual([texts.index(value) for _, value in index], list(range(7)))

    def test_indexes_without_a_value_type(self):
        file = self.file_of([{"a": "É", "b": 2}, {"a": True}, {"a": "e", "b": 1}, {"a": 7, "b": "x"}])
        by_a = self.store.create_index("by-a", source=("json", "a"), ignore_case=True, ignore_accents=True)
        by_both = self.store.create_index("by-both", source=("json", ["a", "b"]))
        self.assertEqual((by_a.info().source, by_both.info().source), (("json", "a"), ("json", ("a", "b"))))
        self.assertEqual(by_a.count(sectord.Match(in_={"E", True})), 3)
        self.assertEqual(list(by_both.entries((7, "y"), reverse=True)), [(4, (7, "x")), (2, (True, None))])
        self.assertEqual(by_both.scan({"eq": ("e", 1)}), [(3, ("e", 1))])
        where = {"$and": [{"b": {"in": range(3)}}, {"a": {"eq": "e", "ignore_case": True, "ignore_accents": True}}]}
        with self.store.batch() as batch:
            found = batch.on(file).query(where, select=["b"])
            batch.on(file).group("b", limit=1).expect([sectord.Group(1, 1)])
        self.assertEqual(found.result, [(1, {"b": 2}), (3, {"b": 1})])

    def test_mistakes_name_their_place(self):
        file, blobs = self.file_of([]), self.file_of([], "bytes")
        for field, mistake in {
            "where.$and[0].a.in": lambda: file.count({"$and": [{"a": {"in": "abc"}}]}),
            "where.a.in[1]": lambda: file.count({"a": {"in": [1, 2**53 + 1]}}),
            "where.a": lambda: file.count({"a": {"in": [], "in_": []}}),
            "select": lambda: file.query(select="name"),
            "order_by": lambda: file.query(order_by={"name", "line"}),
            "after": lambda: file.query(after=3),
            "directory": lambda: sectord.open(f"{self.store.directory}/caf\udce9"),
            "limit": lambda: file.entries(limit=-1),
            "records[1]": lambda: blobs.append([b"", "text"]),
            "records[0].name": lambda: file.append([{"name": "\ud83d\ude00"}]),
        }.items():
            with self.assertRaises(sectord.InvalidParams) as caught:
                mistake()
            self.assertEqual(caught.exception.data["field"], field)

    def test_a_file_name_that_is_not_utf8(self):
        name = b"caf\xe9\\\xff".decode(errors="surrogateescape")
        file = self.file_of([{"name": "caf\ufffd\\\ufffd"}, {"name": name, name: 1}])
        self.assertEqual(file.query({"name": {"eq": name}}), [(2, {"name": name, name: 1})])

    def test_fuzzy_ranges_are_string_indexes(self):
        file = self.file_of([{"names": ["other", NAME], "size": 1}])
        by_name = self.store.create_index("by-name", source=("json", "names"))
        keys = self.store.create_key_file("keys", "one")
        keys.insert(NAME)
        hits = file.fuzzy("names", "readF", select=["size"]) + by_name.fuzzy("readF") + keys.fuzzy("readF")
        self.assertEqual([matched(NAME, hit.ranges) for hit in hits], [["readF"]] * 3)
        self.assertEqual((hits[0].record, hits[0].value), ({"size": 1}, NAME))

    def test_text_search(self):
        file = self.file_of([{"body": "😀 a café 😀 serves pears"}])
        self.store.create_text_index("words", ("json", "body"))
        words = self.store.open_text_index("words")
        self.assertEqual(words.info().source, ("json", ["body"]))
        with self.store.snapshot() as snapshot:
            with self.store.batch() as batch:
                batch.on(file).append([{"body": "pears"}])
                counted = batch.on(words).count("pears")
            self.assertEqual((counted.result, words.at(snapshot).count("pears")), (2, 1))
        [hit] = words.search("cafe pea", prefix=True, snippet=True)
        self.assertEqual(matched(hit.snippet.text, hit.snippet.ranges), ["café", "pears"])


class WithoutDaemonTest(unittest.TestCase):
    def test_only_members_that_the_order_may_read_go_back(self):
        entry = (5, {"body": "large", "at": [{"line": 1}], "a.b": 2})
        part = {"at": [{"line": 1}], "a.b": 2}
        self.assertEqual(encode_after(entry, ["a.b", {"field": "at.line"}]), {"rid": 5, "record": part})
        self.assertEqual(encode_after(entry, None), {"rid": 5, "record": None})

    def test_the_import_paths_of_the_first_release(self):
        from sectord.blocking.store import Store
        from sectord.errors import Busy
        from sectord.types import IndexSource

        self.assertEqual((Store, Busy, IndexSource), (sectord.blocking.Store, sectord.Busy, sectord.IndexSource))

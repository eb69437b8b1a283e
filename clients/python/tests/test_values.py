import math
import random
import struct

import sectord
from support import SharedStoreTest


class ValuesTest(SharedStoreTest):
    def test_int64_of_any_width(self):
        index = self.store.create_index("wide", "int64")
        values = [-(2**63), -(2**53) - 1, -(2**53), -1, 0, 2**53 - 1, 2**53, 2**53 + 1, 2**63 - 1]
        pairs = list(enumerate(values, 1))
        index.insert_many(pairs)
        self.assertEqual((list(index), index.scan()), (pairs, pairs))
        self.assertEqual(index.scan({"gt": 2**53, "lt": 2**63 - 1}), [(8, 2**53 + 1)])
        self.assertEqual(index.scan({"in": [2**53 + 1, 2**53 + 2, 0]}), [(5, 0), (8, 2**53 + 1)])
        self.assertEqual(index.get_range(2**53, "GT", 2**53 + 1, "LE"), [8])
        self.assertEqual((index.find_lr(9), bool(index.find_lr(10))), ((True, 2**63 - 1), False))
        for value in (2**63, -(2**63) - 1, 10**5000, 1e18, 0.5, True):
            self.assertRaises(sectord.InvalidParams, index.insert, 1, value)

    def test_bytes(self):
        index = self.store.create_index("index", "bytes")
        pairs = [(1, b""), *((byte + 2, bytes([byte])) for byte in range(256))]
        index.insert_many(pairs)
        self.assertEqual((list(index), index.count({"ge": b"\xfe"})), (pairs, 2))
        self.assertEqual(index.scan({"in": [b"\xff", b""]}), [pairs[0], pairs[-1]])
        records = self.store.create_record_file("records", "bytes")
        records.append([b"", bytearray(b"\0\xff"), memoryview(b"abcd")[::2]])
        self.assertEqual(records.fetch_many([1, 2, 3, 4]), [b"", b"\0\xff", b"ac", None])
        self.assertRaisesRegex(sectord.InvalidParams, "must be bytes", records.insert, 9, "YQ==")
        self.assertRaises(sectord.InvalidParams, index.insert_many, [(1, b"a", "extra")])

    def test_doubles_come_back_exact_and_can_be_stored_again(self):
        generator = random.Random(1)
        doubles = [struct.unpack("d", generator.randbytes(8))[0] for _ in range(500)]
        doubles = [2.0, 2.0**53, 2.0**63, -(2.0**69), 1e21, *filter(math.isfinite, doubles)]
        index = self.store.create_index("index", "float64")
        index.insert_many(enumerate(doubles, 1))
        self.assertEqual([repr(value) for _, value in index], [repr(value) for value in sorted(doubles)])
        records = self.store.create_record_file("records", "json")
        records.insert(1, doubles)
        self.assertTrue(records.restore(1, records.fetch(1)))
        self.assertEqual(records.fetch(1), doubles)

    def test_strings_are_kept_exactly(self):
        texts = ["", "\0", "a\nb\r\n", "\u2028\x85", "\ufeff", "\ufffd", "\U0001f600", "9" * 30, '"\\']
        records = self.store.create_record_file("records", "text")
        self.assertEqual(records.fetch_many(records.append(texts)), texts)
        for text in ("\ud800", "\ud83d\ude00"):
            self.assertRaisesRegex(sectord.InvalidParams, '"record" .*surrogate', records.insert, 99, text)

    def test_what_json_would_change_is_refused_by_its_path(self):
        records = self.store.create_record_file("records", "json")
        for flawed in (
            2**53,
            -(2**53),
            10**5000,
            math.nan,
            math.inf,
            b"x",
            {1},
            {1: "a"},
            {0.5: 1},
            {None: 1},
            {True: 1},
            {False: 1},
        ):
            for write, field in (
                (lambda record: records.insert(1, record), "record.a[1]"),
                (lambda record: records.append([{}, record]), "records[1].a[1]"),
                (lambda record: self.store.call("vfile/insert", {"record": record}), "record.a[1]"),
            ):
                with self.assertRaises(sectord.InvalidParams) as caught:
                    write({"a": [0, flawed]})
                self.assertEqual(caught.exception.data["field"], field)
        self.assertEqual(records.count(), 0)
        records.insert(2**53 - 1, {"n": 2**53 - 1, "text": str(2**64)})
        self.assertEqual(repr(records.query()[0].record), repr({"n": 2**53 - 1, "text": str(2**64)}))

    def test_no_operand_is_rounded(self):
        records = self.store.create_record_file("records", "json")
        records.insert(1, {"n": 2.0**53})
        self.assertRaisesRegex(sectord.InvalidParams, r"where\.n\.eq", records.delete_where, {"n": {"eq": 2**53 + 1}})
        floats = self.store.create_index("floats", "float64")
        for value in (2**53 + 1, math.nan):
            self.assertRaisesRegex(sectord.InvalidParams, r"entries\[0\]\[1\]", floats.insert_many, [(1, value)])

    def test_nesting(self):
        records = self.store.create_record_file("records", "json")
        nested = []
        for _ in range(255):
            nested = [nested]
        records.insert(1, nested)
        self.assertEqual(records.fetch(1), nested)
        cycle = []
        cycle.append(cycle)
        for record in ([nested], cycle):
            self.assertRaises(sectord.LimitExceeded, records.insert, 2, record)
        self.assertRaises(sectord.LimitExceeded, records.fetch_many, cycle)

    def test_a_call_over_the_message_limit(self):
        records = self.store.create_record_file("records", "text")
        with self.assertRaises(sectord.LimitExceeded) as caught:
            records.append(["\1" * 11_200_000])
        self.assertEqual((caught.exception.data["limit"], records.count()), ("message", 0))

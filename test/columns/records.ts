import fc from "fast-check";
import { listOf } from "../support/properties.ts";

/** Pieces that look like JSON's own punctuation, or like the names that are looked for. */
const piece = fc.constantFrom(...'ab.,:{}[]"\\é', '"a":', '{"$bytes":"AA=="}', "__proto__", "\ud83d", "😀", "7");
const text = listOf(piece, 2).map((pieces) => pieces.join(""));
export const name = fc.oneof(
  fc.constantFrom("a", "b", "a.b", "a.a", "a.b.a", "a.$bytes"),
  fc.constantFrom("a", "b"),
  text,
);

const base64 = fc.uint8Array({ maxLength: 700, size: "max" }).map((bytes) => Buffer.from(bytes).toString("base64"));
const binary = fc.oneof(
  base64.map(($bytes) => ({ $bytes })),
  base64.map(($float32) => ({ $float32 })),
  fc.constantFrom({ $bytes: "AB==" }, { $bytes: "no base64" }, { $bytes: "AA==", a: 1 }, { $float32: 1 }),
);
const long = fc.tuple(text, fc.constantFrom(40, 300, 1500)).map(([part, times]) => `${part}x`.repeat(times));

export const { value, object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer({ min: -3, max: 70_000 }),
    fc.constantFrom(null, true, false, 1.5, 1e21, 2 ** 32, 2 ** 53 - 1, 1 - 2 ** 53),
    fc.oneof(binary, long),
    { arbitrary: tie("object"), weight: 2 },
    listOf(tie("value"), 2),
  ),
  object: listOf(fc.tuple(name, tie("value")), 4).map(Object.fromEntries),
}));

const numbered = (count, valueFor) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`m${n}`, valueFor(n)]));

/** Each takes a path of its own through the layout. */
export const AWKWARD = [
  numbered(400, (n) => `wide ${n}`),
  numbered(2000, (n) => n),
  { a: numbered(300, () => "y".repeat(300)), b: 1 },
  { a: { b: "é".repeat(70_000), a: [{ b: 1 }] }, b: Array.from({ length: 20_000 }, (_, a) => ({ a })) },
  "z".repeat(70_000),
];

export const record = fc.oneof(
  { arbitrary: object, weight: 30 },
  { arbitrary: value.filter((each) => each !== null), weight: 5 },
  fc.constantFrom(...AWKWARD),
);

/** Records that are alike enough to be split into columns, with others among them. */
export const neighbours = fc
  .tuple(listOf(record, 4, 1), fc.constantFrom(1, 2, 7, 150), fc.nat(3))
  .map(([kinds, count, numbering]) =>
    Array.from({ length: count }, (_, n) => {
      const kind = kinds[(n * n) % kinds.length];
      if (AWKWARD.includes(kind) && n > 9) return { b: n };
      return numbering > 0 && kind.constructor === Object ? { ...kind, b: numbering === 1 ? n : `n${n % 50}` } : kind;
    }),
  );

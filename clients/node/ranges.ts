// The daemon counts a hit's `ranges` in code points, and JavaScript's strings count UTF-16 code units.

import type { Translation } from "./translation.ts";

interface Hit {
  ranges?: [number, number][];
  /** One of these is the string that the ranges are in. */
  value?: string;
  key?: string;
  text?: string;
  snippet?: Hit;
}

type Convert = (position: number, unitsBefore: number[]) => number;

const SURROGATE = /[\ud800-\udfff]/;

function converted(hit: Hit, convert: Convert): Hit {
  if (hit.snippet) return { ...hit, snippet: converted(hit.snippet, convert) };
  const text = hit.value ?? hit.key ?? hit.text ?? "";
  if (!hit.ranges || !SURROGATE.test(text)) return hit;
  const unitsBefore = [0];
  for (const character of text) unitsBefore.push(unitsBefore[unitsBefore.length - 1] + character.length);
  return { ...hit, ranges: hit.ranges.map(([start, end]) => [convert(start, unitsBefore), convert(end, unitsBefore)]) };
}

function eachHit(convert: Convert): (hits: unknown) => unknown {
  return (hits) => (Array.isArray(hits) ? hits.map((hit) => converted(hit, convert)) : hits);
}

export const rangeTranslation: Translation = {
  decodeResult: eachHit((codePoints, unitsBefore) => unitsBefore[codePoints]),
  encodeResult: eachHit((units, unitsBefore) => unitsBefore.indexOf(units)),
};

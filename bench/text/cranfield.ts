// The Cranfield collection: 1,400 abstracts, and 225 questions with the abstracts that Cyril Cleverdon's project at the
// College of Aeronautics, Cranfield, judged relevant. It is not part of this project.

import { readFileSync } from "node:fs";
import { join } from "node:path";

export const CRANFIELD_CREDIT =
  "The Cranfield collection's relevance judgements are from Cyril Cleverdon's project at the College of Aeronautics, Cranfield.";
const BEST = 10;

export interface Abstract {
  id: number;
  title: string;
  text: string;
}

export interface Question {
  query: string;
  /** Ids of abstracts. */
  relevant: number[];
}

/** The folder has `documents.jsonl` and `queries.jsonl`, with an `Abstract` or a `Question` on each line. */
export function loadCranfield(folder: string): { abstracts: Abstract[]; questions: Question[] } {
  const linesOf = <Item>(name: string): Item[] =>
    readFileSync(join(folder, name), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  return { abstracts: linesOf("documents.jsonl"), questions: linesOf("queries.jsonl") };
}

/** nDCG@10, with every relevant abstract counting 1: from 0, up to 1 for a ranking that starts with them all. */
export function ndcg(ranking: number[], relevant: number[]): number {
  const gainOf = (ids: number[]): number =>
    ids.slice(0, BEST).reduce((gain, id, place) => gain + (relevant.includes(id) ? 1 / Math.log2(place + 2) : 0), 0);
  return gainOf(ranking) / gainOf(relevant);
}

/** `search` answers the ids of the best abstracts. */
export async function meanNdcg(
  questions: Question[],
  search: (question: Question) => number[] | Promise<number[]>,
): Promise<number> {
  let sum = 0;
  for (const question of questions) sum += ndcg(await search(question), question.relevant);
  return sum / questions.length;
}

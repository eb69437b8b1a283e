// How well text search, vector search and both together rank the Cranfield abstracts.

import { join } from "node:path";
import { open } from "sectord";
import type { Job, Samples } from "../measure.ts";
import { type Abstract, loadCranfield, meanNdcg, type Question } from "../text/cranfield.ts";
import { wordsOf } from "../text/workload.ts";
import { MODEL_DIMENSIONS } from "../vector/embeddings.ts";
import { BEST, readVectors } from "../vector/workload.ts";

/** The one that the docs teach. */
export const WEIGHT = 0.3;
const COMMON_WORD = "flow";
const RARE_WORD = /^[a-z]{7,}$/;

export interface CranfieldInput {
  cranfield: string;
  /** Of `textsOf`. */
  cranfieldVectorsPath: string;
}

/** For each abstract that has a word which no other spells: a common word, and that one. */
function rareQuestionsOf(abstracts: Abstract[]): Question[] {
  const words = abstracts.map(({ title, text }) => [...new Set(wordsOf(`${title} ${text}`))]);
  const holders = new Map<string, number>();
  for (const word of words.flat()) holders.set(word, 1 + (holders.get(word) ?? 0));
  return abstracts.flatMap(({ id }, number) => {
    const rare = words[number].find((word) => RARE_WORD.test(word) && holders.get(word) === 1);
    return rare ? [{ query: `${COMMON_WORD} ${rare}`, relevant: [id] }] : [];
  });
}

/** All that needs an embedding: the abstracts, the questions, and then those with a rare word. */
export function textsOf(folder: string): string[] {
  const { abstracts, questions } = loadCranfield(folder);
  const queries = [...questions, ...rareQuestionsOf(abstracts)].map(({ query }) => query);
  return [...abstracts.map(({ title, text }) => `${title} ${text}`), ...queries];
}

export async function measureCranfield({
  cranfield,
  cranfieldVectorsPath,
  directory,
}: Job & CranfieldInput): Promise<Samples> {
  const { abstracts, questions } = loadCranfield(cranfield);
  const candidates = rareQuestionsOf(abstracts);
  const vectors = readVectors(cranfieldVectorsPath, MODEL_DIMENSIONS);
  const vectorOf = new Map(
    [...questions, ...candidates].map((question, at) => [question, vectors[abstracts.length + at]]),
  );
  const store = await open(join(directory, "store"));
  const file = await store.define<Abstract & { embedding: Float32Array }>("abstracts", {
    text: { fields: ["title", "text"], language: "english" },
    vector: { field: "embedding", dimensions: MODEL_DIMENSIONS },
  });
  await file.append(abstracts.map((abstract, number) => ({ ...abstract, embedding: vectors[number] })));

  const rareQuestions: Question[] = [];
  for (const question of candidates) {
    // Other abstracts may have the word's stem.
    const where = { $text: { query: question.query.slice(COMMON_WORD.length) } };
    if ((await file.count({ where })) === 1) rareQuestions.push(question);
  }

  const page = { select: ["id"], limit: BEST } as const;
  const searches: Record<string, (text: string, vector: Float32Array) => Promise<{ record: { id: number } }[]>> = {
    text: (text) => file.search(text, { mode: "any", ...page }),
    vector: (_text, vector) => file.nearest(vector, page),
    "by rank": (text, vector) => file.search(text, { mode: "any", similar: vector, ...page }),
    "by score": (text, vector) => file.search(text, { mode: "any", similar: { vector, weight: WEIGHT }, ...page }),
  };
  const samples: Samples = { "rare/count": { value: rareQuestions.length } };
  for (const [name, search] of Object.entries(searches)) {
    const idsFor = async (question: Question): Promise<number[]> =>
      (await search(question.query, vectorOf.get(question) as Float32Array)).map(({ record }) => record.id);
    samples[`${name}/ndcg`] = { value: await meanNdcg(questions, idsFor) };
    let firsts = 0;
    for (const question of rareQuestions) firsts += Number((await idsFor(question))[0] === question.relevant[0]);
    samples[`${name}/first`] = { value: firsts / rareQuestions.length };
  }
  await store.close();
  return samples;
}

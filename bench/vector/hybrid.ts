// How well text search, vector search and both together rank the Cranfield abstracts.

import { join } from "node:path";
import { open } from "sectord";
import type { Job, Samples } from "../measure.ts";
import { type Abstract, loadCranfield, meanNdcg } from "../text/cranfield.ts";
import { BEST, readVectors } from "./workload.ts";

export interface HybridInput {
  cranfield: string;
  dimensions: number;
  /** Those of the abstracts, and then those of the questions. */
  vectorsPath: string;
}

export async function measureHybrid({
  cranfield,
  dimensions,
  vectorsPath,
  directory,
}: Job & HybridInput): Promise<Samples> {
  const { abstracts, questions } = loadCranfield(cranfield);
  const vectors = readVectors(vectorsPath, dimensions);
  const store = await open(join(directory, "store"));
  const file = await store.define<Abstract & { embedding: Float32Array }>("abstracts", {
    text: { fields: ["title", "text"], language: "english" },
    vector: { field: "embedding", dimensions },
  });
  await file.append(abstracts.map((abstract, number) => ({ ...abstract, embedding: vectors[number] })));

  const page = { select: ["id"], limit: BEST } as const;
  const searches: Record<string, (text: string, vector: Float32Array) => Promise<{ record: { id: number } }[]>> = {
    text: (text) => file.search(text, { mode: "any", ...page }),
    vector: (_text, vector) => file.nearest(vector, page),
    hybrid: (text, vector) => file.search(text, { mode: "any", similar: vector, ...page }),
  };
  const samples: Samples = {};
  for (const [name, search] of Object.entries(searches)) {
    const value = await meanNdcg(questions, async (question) => {
      const hits = await search(question.query, vectors[abstracts.length + questions.indexOf(question)]);
      return hits.map(({ record }) => record.id);
    });
    samples[`${name}/ndcg`] = { value };
  }
  await store.close();
  return samples;
}

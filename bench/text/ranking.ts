import { join } from "node:path";
import Database from "better-sqlite3";
import { open } from "sectord";
import type { Samples } from "../measure.ts";
import { BEST } from "./contender.ts";
import { type Abstract, loadCranfield, meanNdcg } from "./cranfield.ts";
import { wordsOf } from "./workload.ts";

/** How well each side ranks the Cranfield abstracts for any word of a question, with stemming and without. */
export async function measureRanking(folder: string, directory: string): Promise<Samples> {
  const { abstracts, questions } = loadCranfield(folder);
  const store = await open(join(directory, "store"));
  const records = await store.createRecordFile<Abstract>("abstracts", { encoding: "json" });
  await records.append(abstracts);
  const database = new Database(":memory:");
  const samples: Samples = {};
  for (const row of ["plain", "stemmed"]) {
    const index = await store.createTextIndex<Abstract>(row, {
      source: { file: "abstracts", fields: ["title", "text"] },
      language: row === "stemmed" ? "english" : undefined,
    });
    const ours = await meanNdcg(questions, async ({ query }) =>
      (await index.search(query, { mode: "any", limit: BEST })).map(({ record }) => record.id),
    );

    database.exec(
      `CREATE VIRTUAL TABLE ${row} USING fts5(title, text${row === "stemmed" ? ", tokenize = porter" : ""})`,
    );
    const insert = database.prepare<Abstract>(`INSERT INTO ${row} (rowid, title, text) VALUES (:id, :title, :text)`);
    for (const abstract of abstracts) insert.run(abstract);
    const search = database
      .prepare<[string], number>(`SELECT rowid FROM ${row}(?) ORDER BY rank LIMIT ${BEST}`)
      .pluck();
    const theirs = await meanNdcg(questions, ({ query }) => search.all(`"${wordsOf(query).join('" OR "')}"`));
    Object.assign(samples, { [`node-client/${row}`]: { value: ours }, [`fts5/${row}`]: { value: theirs } });
  }
  database.close();
  await store.close();
  return samples;
}

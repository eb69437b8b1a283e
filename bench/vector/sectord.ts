import { type DefinedFile, open, type Store } from "sectord";
import { directoryBytes, residentBytes } from "../footprint.ts";
import type { Contender, Hit } from "./contender.ts";
import { BEST, type Chunk } from "./workload.ts";

export class Sectord implements Contender {
  private store!: Store;
  private chunks!: DefinedFile<Chunk>;
  private indexes: "shard"[] = [];

  constructor(
    private readonly directory: string,
    private readonly dimensions: number,
  ) {}

  async start(): Promise<void> {
    this.store = await open(this.directory);
    await this.define();
  }

  async indexShards(): Promise<void> {
    this.indexes = ["shard"];
    await this.define();
  }

  append(chunks: Chunk[]): Promise<unknown> {
    return this.chunks.append(chunks);
  }

  checkpoint(): Promise<unknown> {
    return this.store.checkpoint();
  }

  search(query: Float32Array, shard?: number): Promise<Hit[]> {
    const where = shard === undefined ? undefined : { shard };
    return this.chunks.nearest(query, { where, select: ["path", "line"], limit: BEST });
  }

  sizeBytes(): number {
    return directoryBytes(this.directory);
  }

  peakResidentBytes(): number {
    return residentBytes(this.store.processId);
  }

  close(): Promise<unknown> {
    return this.store.close();
  }

  private async define(): Promise<void> {
    const { indexes, dimensions } = this;
    this.chunks = await this.store.define<Chunk>("chunks", { indexes, vector: { field: "embedding", dimensions } });
  }
}

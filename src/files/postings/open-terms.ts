import type { Task } from "../../storage/task.ts";
import type { TokenBatch } from "../analysis/tokens.ts";
import { ByteWriter, hashOf, isSameBytes, withRoom } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";
import { appendPosition, shapeOf } from "./positions.ts";
import { PostingsWriter } from "./postings.ts";
import { RunWriter, TERM_COST } from "./run.ts";

const MAX_TERMS = 8192;
const MAX_TOKENS = 128 * 1024;
/** In a run's body. Few texts need more. */
const USUAL_TOKEN_BYTES = 3;
const NONE = -1;

// A term is where its spelling lies, and the two ends of its chain of tokens.
const START = 0;
const END = 1;
const FIRST = 2;
const LAST = 3;
const TERM_FIELDS = 4;

const SLOT = 0;
const TO = 1;
const SHAPE = 2;
const NEXT = 3;
const TOKEN_FIELDS = 4;

/** Terms and their tokens while they are gathered: a hash table over flat arrays, which makes no garbage. */
export class OpenTerms {
  private readonly spellings = new ByteWriter();
  private terms: Int32Array = new Int32Array(0);
  private termCount = 0;
  private tokens: Int32Array = new Int32Array(0);
  private tokensEnd = 0;
  /** Offsets in `terms`, by hash. At most half are in use. */
  private table = new Int32Array(0);

  /** Bounds the memory, and the time of the sort. */
  get isFull(): boolean {
    return this.termCount > MAX_TERMS || this.tokensEnd > TOKEN_FIELDS * MAX_TOKENS;
  }

  /** Slots must not go down, nor positions within one. The batch's count from `offset`. */
  add(batch: TokenBatch, slot: number, offset: number): void {
    this.makeRoom(batch.tokens.length);
    const { terms, tokens } = this;
    const { bytes } = batch.terms;
    for (const added of batch.tokens) {
      const term = this.findOrAdd(bytes, added.termStart, added.termEnd);
      const last = terms[term + LAST];
      const token = this.tokensEnd;
      this.tokensEnd += TOKEN_FIELDS;
      tokens[token + SLOT] = slot;
      tokens[token + TO] = offset + added.to;
      tokens[token + SHAPE] = shapeOf(added);
      tokens[token + NEXT] = NONE;
      if (last === NONE) terms[term + FIRST] = token;
      else tokens[last + NEXT] = token;
      terms[term + LAST] = token;
    }
  }

  *toRun(): Task<RunWriter> {
    const { terms } = this;
    const run = new RunWriter((USUAL_TOKEN_BYTES * this.tokensEnd) / TOKEN_FIELDS, true);
    const spelling = new ByteWriter();
    const list = new PostingsWriter();
    const order = new Int32Array(this.termCount);
    for (let number = 0; number < order.length; number++) order[number] = TERM_FIELDS * number;
    this.sort(order, 0, order.length, 0);
    for (let number = 0; number < order.length; number++) {
      const term = order[number];
      this.writeList(terms[term + FIRST], list);
      run.add(spelling.set(this.spellings.bytes, terms[term + START], terms[term + END]), list);
      if (isPauseDue(TERM_COST + list.positions.length)) yield;
    }
    return run.endBlock();
  }

  private writeList(first: number, list: PostingsWriter): void {
    const { tokens } = this;
    const { positions } = list;
    list.clear();
    for (let token = first; token !== NONE; ) {
      const slot = tokens[token + SLOT];
      const start = positions.length;
      let count = 0;
      for (let last = 0; token !== NONE && tokens[token + SLOT] === slot; token = tokens[token + NEXT], count++) {
        appendPosition(positions, tokens[token + TO] - last, tokens[token + SHAPE]);
        last = tokens[token + TO];
      }
      list.add(slot, count, positions.length - start);
    }
  }

  private findOrAdd(bytes: Buffer, start: number, end: number): number {
    const { table, terms, spellings } = this;
    const mask = table.length - 1;
    let place = hashOf(bytes, start, end) & mask;
    for (; table[place] !== NONE; place = (place + 1) & mask) {
      const term = table[place];
      const isAsLong = terms[term + END] - terms[term + START] === end - start;
      if (isAsLong && isSameBytes(spellings.bytes, terms[term + START], bytes, start, end - start)) return term;
    }
    const term = TERM_FIELDS * this.termCount++;
    terms[term + START] = spellings.length;
    spellings.append(bytes, start, end);
    terms[term + END] = spellings.length;
    terms[term + LAST] = NONE;
    table[place] = term;
    return term;
  }

  private makeRoom(tokenCount: number): void {
    const mostTerms = this.termCount + tokenCount;
    this.terms = withRoom(this.terms, TERM_FIELDS * mostTerms);
    this.tokens = withRoom(this.tokens, this.tokensEnd + TOKEN_FIELDS * tokenCount);
    if (2 * mostTerms <= this.table.length) return;
    const { terms } = this;
    const table = new Int32Array(2 ** Math.ceil(Math.log2(4 * mostTerms))).fill(NONE);
    for (let term = 0; term < TERM_FIELDS * this.termCount; term += TERM_FIELDS) {
      let place = hashOf(this.spellings.bytes, terms[term + START], terms[term + END]) & (table.length - 1);
      while (table[place] !== NONE) place = (place + 1) & (table.length - 1);
      table[place] = term;
    }
    this.table = table;
  }

  /** A quicksort by one byte at a time, of terms that agree before `depth`. It needs no calls. */
  private sort(order: Int32Array, first: number, last: number, depth: number): void {
    const { terms } = this;
    const { bytes } = this.spellings;
    for (let from = first, to = last, at = depth; to - from > 1; at++) {
      const pivot = byteAt(terms, bytes, order[(from + to) >> 1], at);
      let below = from;
      let above = to;
      for (let place = from; place < above; ) {
        const term = order[place];
        const byte = byteAt(terms, bytes, term, at);
        const target = byte < pivot ? below++ : byte > pivot ? --above : place;
        order[place] = order[target];
        order[target] = term;
        if (byte <= pivot) place++;
      }
      if (below - from > 1) this.sort(order, from, below, at);
      if (to - above > 1) this.sort(order, above, to, at);
      from = below;
      to = above;
    }
  }
}

/** 0, which no term has, past its end. */
function byteAt(terms: Int32Array, spellings: Buffer, term: number, depth: number): number {
  const at = terms[term + START] + depth;
  return at < terms[term + END] ? spellings[at] : 0;
}

import type { Task } from "../../../storage/task.ts";
import type { TokenBatch } from "../../analysis/tokens.ts";
import { ByteWriter } from "../../values/byte-buffers.ts";
import { isPauseDue, spend } from "../../work/pacing.ts";
import { type Phrase, type Step, takesStep } from "../syntax/clauses.ts";
import { type Moves, type Occurrence, Trail } from "./trail.ts";

const MAX_REMEMBERED_TERMS = 10_000;
/** With no more steps, trying them all is quicker than looking a term up. */
const FEW_STEPS = 8;

/** What a term does in each phrase that has it. */
type Effects = { trail: Trail; moves: Moves }[];

/** Finds the characters of phrases in one text, whose tokens it is given batch by batch. The index knows only words. */
export class Highlighter {
  private readonly trails: Trail[];
  private readonly stepCount: number;
  private readonly term = new ByteWriter();
  /** So that a term is compared with the steps once, however often the text has it. */
  private readonly effectsByTerm = new Map<string, Effects>();

  constructor(phrases: readonly Phrase[]) {
    this.trails = phrases.map((phrase) => new Trail(phrase));
    this.stepCount = phrases.reduce((count, { steps }) => count + steps.length, 0);
  }

  /** Phrase by phrase. */
  *find({ tokens, terms }: TokenBatch): Task<Occurrence[]> {
    for (const trail of this.trails) trail.forgetBefore(tokens[0]?.from ?? 0);
    for (const token of tokens) {
      const term = this.term.set(terms.bytes, token.termStart, token.termEnd);
      for (const { trail, moves } of this.effectsOf(term, token.form)) trail.advance(token, moves);
      if (isPauseDue(1)) yield;
    }
    return this.trails.flatMap((trail) => trail.found.splice(0));
  }

  private effectsOf(term: ByteWriter, form: number): Effects {
    if (this.stepCount <= FEW_STEPS) return this.compare(term, form);
    const { effectsByTerm } = this;
    const key = `${form} ${term.bytes.toString("latin1", 0, term.length)}`;
    const known = effectsByTerm.get(key);
    if (known) return known;
    if (effectsByTerm.size === MAX_REMEMBERED_TERMS) effectsByTerm.clear();
    const effects = this.compare(term, form);
    effectsByTerm.set(key, effects);
    return effects;
  }

  private compare(term: ByteWriter, form: number): Effects {
    const effects: Effects = [];
    for (const trail of this.trails) {
      let taken: Step[] | undefined;
      for (const step of trail.phrase.steps) {
        if (!takesStep(step, term, form)) continue;
        taken ??= [];
        taken.push(step);
      }
      if (taken) effects.push({ trail, moves: trail.movesBy(taken) });
    }
    spend(this.stepCount);
    return effects;
  }
}

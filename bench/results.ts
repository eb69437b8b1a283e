import { BASELINE } from "./baseline.ts";
import { quantile, type Samples, type Scale } from "./measure.ts";

/** Names one figure. */
export type Source = [side: string, sample: string, scale?: Scale];

export function twinOf(side: string): string {
  return `${side} of ${BASELINE}`;
}

export class Results {
  private readonly values = new Map<string, number[]>();
  private readonly firstAnswers = new Map<string, { side: string; digest: number }>();

  constructor(readonly hasTwins: boolean) {}

  /**
   * Throws if a side's answers differ from those of another side, or of another round. A job in which
   * several sides take turns names its samples `side/name`.
   */
  add(job: string, scale: Scale, samples: Samples, isTwin: boolean): void {
    for (const [label, { value, digest }] of Object.entries(samples)) {
      const [named, name] = label.includes("/") ? label.split("/") : [job, label];
      const side = isTwin ? twinOf(named) : named;
      const key = [side, name, scale].join();
      this.values.set(key, [...(this.values.get(key) ?? []), value]);
      if (digest === undefined) continue;
      const question = `${name} (${scale} run)`;
      const first = this.firstAnswers.get(question) ?? { side, digest };
      if (first.digest !== digest) throw new Error(`${side} and ${first.side} give different answers to ${question}.`);
      this.firstAnswers.set(question, first);
    }
  }

  median([side, name, scale = "normal"]: Source): number | undefined {
    const values = this.values.get([side, name, scale].join());
    return values && quantile(values, 0.5);
  }
}

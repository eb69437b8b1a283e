import { open, SectordError, type Store } from "sectord";

/** A store that is opened on first use, and again after its daemon has died. */
export class LastingStore {
  private opening: Promise<Store> | undefined;

  constructor(readonly directory: string) {}

  /** `work` may run twice, so it must be safe to repeat. */
  async use<Result>(work: (store: Store) => Promise<Result>): Promise<Result> {
    const store = await this.open();
    try {
      return await work(store);
    } catch (error) {
      if (!(error instanceof SectordError && error.name === "DaemonEnded")) throw error;
      await store.ended;
      return work(await this.open());
    }
  }

  async close(): Promise<void> {
    const store = await this.opening?.catch(() => undefined);
    await store?.close();
  }

  private open(): Promise<Store> {
    if (!this.opening) {
      const forget = (): void => {
        this.opening = undefined;
      };
      this.opening = open(this.directory);
      this.opening.then((store) => store.ended.then(forget), forget);
    }
    return this.opening;
  }
}

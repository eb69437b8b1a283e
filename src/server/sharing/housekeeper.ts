import { CancellationToken } from "vscode-jsonrpc";
import type { MethodName } from "../../../protocol/methods.ts";
import { Runner } from "../runner/runner.ts";
import { localPeer } from "../session/peer.ts";
import type { StoreHost } from "../session/store-host.ts";

/** A call on a connection of its own. */
interface OwnCall {
  /** Resolves whatever the answer. */
  answered: Promise<unknown>;
  close(): Promise<void>;
}

/** The owner's own work on the store. It takes its turns like any connection. */
export class Housekeeper {
  private readonly runners = new Set<Runner>();

  constructor(private readonly host: StoreHost) {}

  /** Clears a long log that built up while the owner was alone. If that fails, the next commit does it. */
  async prepareForTakeover(): Promise<void> {
    if (this.runners.size > 0 || !this.host.store.replayCost.isHigh) return;
    const { answered, close } = this.run("store/checkpoint");
    await answered;
    await close();
  }

  /** Is answered once those who asked first have written. Nobody else writes from then until it is closed. */
  stopWriters(): OwnCall {
    return this.run("transaction/begin");
  }

  async stop(): Promise<void> {
    const runners = [...this.runners];
    this.runners.clear();
    await Promise.all(runners.map((runner) => runner.close()));
  }

  private run(method: MethodName): OwnCall {
    const runner = new Runner(this.host, localPeer());
    this.runners.add(runner);
    const answered = new Promise((finish) => {
      const token = CancellationToken.None;
      runner.submit({ method, params: {}, token, arrivedAt: performance.now(), resolve: finish, reject: finish });
    });
    const close = async (): Promise<void> => {
      if (this.runners.delete(runner)) await runner.close();
    };
    return { answered, close };
  }
}

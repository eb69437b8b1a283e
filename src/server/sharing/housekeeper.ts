import { CancellationToken } from "vscode-jsonrpc";
import type { MethodName } from "../../../protocol/methods.ts";
import { Runner } from "../runner/runner.ts";
import { localPeer } from "../session/peer.ts";
import type { StoreHost } from "../session/store-host.ts";

/** The owner's own work on the store. It takes its turns like any connection. */
export class Housekeeper {
  private readonly runners = new Set<Runner>();

  constructor(private readonly host: StoreHost) {}

  /** Clears a long log that built up while the owner was alone. If that fails, the next commit does it. */
  async prepareForTakeover(): Promise<void> {
    if (this.runners.size > 0 || !this.host.store.replayCost.isHigh) return;
    const runner = await this.run("store/checkpoint");
    if (this.runners.delete(runner)) await runner.close();
  }

  /** Resolves once those who asked first have written. Nobody else writes from then until `stop`. */
  async stopWriters(): Promise<void> {
    await this.run("transaction/begin");
  }

  async stop(): Promise<void> {
    const runners = [...this.runners];
    this.runners.clear();
    await Promise.all(runners.map((runner) => runner.close()));
  }

  /** Resolves with the call's own connection, whatever the answer. */
  private run(method: MethodName): Promise<Runner> {
    const runner = new Runner(this.host, localPeer());
    this.runners.add(runner);
    return new Promise((resolve) => {
      const finish = (): void => resolve(runner);
      const token = CancellationToken.None;
      runner.submit({ method, params: {}, token, arrivedAt: performance.now(), resolve: finish, reject: finish });
    });
  }
}

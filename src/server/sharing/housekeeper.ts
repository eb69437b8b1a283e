import { CancellationToken } from "vscode-jsonrpc";
import { localPeer } from "../daemon/peer.ts";
import { Session } from "../session/session.ts";
import type { StoreHost } from "../session/store-host.ts";

/** The owner's own work on the store. It takes its turns like any connection. */
export class Housekeeper {
  private session: Session | undefined;

  constructor(private readonly host: StoreHost) {}

  /** Clears a long log that built up while the owner was alone. If that fails, the next commit does it. */
  prepareForTakeover(): void {
    if (this.session || !this.host.store.replayCost.isHigh) return;
    const finish = (): void => void this.stop();
    this.session = new Session(this.host, localPeer());
    this.session.submit({
      method: "store/checkpoint",
      params: {},
      token: CancellationToken.None,
      arrivedAt: performance.now(),
      resolve: finish,
      reject: finish,
    });
  }

  async stop(): Promise<void> {
    const { session } = this;
    await session?.close();
    if (this.session === session) this.session = undefined;
  }
}

import { CancellationTokenSource } from "vscode-jsonrpc";
import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import type { StoreOptions } from "../../store/store.ts";
import { type ConnectionSettings, localPeer, type Peer } from "../session/peer.ts";
import { StoreAccess } from "../sharing/store-access.ts";
import { TransactionMachine } from "./transaction-machine.ts";

/** A connection from inside this process. Like a daemon's, it owns the store and serves others, or it follows. */
export class LocalClient {
  private readonly access: StoreAccess;
  private readonly machine: TransactionMachine;

  /** The directory must be absolute. */
  constructor(options: StoreOptions, settings: Partial<ConnectionSettings>, notify?: Peer["notify"]) {
    this.access = new StoreAccess(options, localPeer(notify, settings));
    this.machine = new TransactionMachine({
      pass: (call) => this.access.submit(call),
    });
  }

  /** Creates the store if it is missing, unless the client only reads. */
  open(): Promise<void> {
    return this.access.open();
  }

  async call<Name extends MethodName>(method: Name, params: Params<Name>, signal?: AbortSignal): Promise<Result<Name>> {
    const cancellation = new CancellationTokenSource();
    const cancel = (): void => cancellation.cancel();
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      return (await new Promise((resolve, reject) => {
        const { token } = cancellation;
        this.machine.submit({ method, params, token, arrivedAt: performance.now(), resolve, reject });
      })) as Result<Name>;
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  close(): Promise<void> {
    return this.access.close();
  }
}

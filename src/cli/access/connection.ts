import { existsSync } from "node:fs";
import { join, resolve as resolvePath } from "node:path";
import { CancellationTokenSource } from "vscode-jsonrpc";
import type { ErrorName } from "../../../protocol/errors.ts";
import { quoted } from "../../../protocol/errors.ts";
import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import { localPeer } from "../../server/daemon/peer.ts";
import { prepareParams } from "../../server/handlers/run.ts";
import { StoreAccess } from "../../server/sharing/store-access.ts";
import { LOG_NAME } from "../../storage/log.ts";
import { CATALOG_NAME } from "../../store/catalog.ts";
import { CommandError, describeFailure, UsageError } from "../terminal/failures.ts";
import { interruption } from "../terminal/interruption.ts";
import { showProgress } from "../terminal/progress.ts";

export type ListedFile = Result<"store/list">[number] &
  Partial<Result<"index/info"> & Result<"vfile/info"> & Result<"key/info">>;

/** Any token will do, because a command runs one call at a time. */
export const PROGRESS = { workDoneToken: 1 };

/** Enough for several editor windows to close, each of which owned the store in turn. */
const MAX_ATTEMPTS = 8;

/** A command's way to a store. It owns the store and serves other programs, or it goes through the one that does. */
export class Connection {
  private readonly access: StoreAccess;
  private progressTitle = "";

  constructor(readonly directory: string) {
    const peer = localPeer((method, params) => method === "$/progress" && this.onProgress(params));
    this.access = new StoreAccess({ directory: resolvePath(directory) }, peer);
  }

  /** Creates the store if it is missing. */
  async use<Value>(work: (connection: Connection) => Promise<Value>): Promise<Value> {
    try {
      await this.access.open();
      return await work(this);
    } finally {
      await this.access.close();
    }
  }

  async call<Name extends MethodName>(method: Name, given: Params<Name>): Promise<Result<Name>> {
    interruption.throwIfAborted();
    const params = prepareParams(method, given);
    const cancellation = new CancellationTokenSource();
    const cancel = (): void => cancellation.cancel();
    interruption.addEventListener("abort", cancel);
    try {
      return await new Promise<Result<Name>>((resolve, reject) => {
        const answer = resolve as (result: unknown) => void;
        const { token } = cancellation;
        this.access.submit({ method, params, token, arrivedAt: performance.now(), resolve: answer, reject });
      });
    } finally {
      interruption.removeEventListener("abort", cancel);
    }
  }

  /** Runs `work` again when it fails with the error that it gets from a change of the store's owner. */
  async repeatOn<Value>(errorName: ErrorName, work: () => Promise<Value>): Promise<Value> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work();
      } catch (error) {
        if (attempt === MAX_ATTEMPTS || describeFailure(error)?.name !== errorName) throw error;
      }
    }
  }

  list(snapshot?: number): Promise<ListedFile[]> {
    return this.call("store/list", { snapshot });
  }

  /** Finds a file of any kind, and attaches it if its kind needs that. */
  async open(file: string, snapshot?: number): Promise<ListedFile> {
    const files = await this.list(snapshot);
    const found = files.find((listed) => listed.file === file);
    if (!found) {
      const names = files.slice(0, 10).map((listed) => quoted(listed.file));
      const others = files.length === 0 ? "It is empty." : `It has ${names.join(", ")}${files[10] ? " and more" : ""}.`;
      throw new CommandError("FileNotFound", `The store has no file ${quoted(file)}. ${others}`, { file });
    }
    if (found.kind !== "index") await this.call(`${found.kind}/attach`, { file });
    return found;
  }

  private onProgress(params: unknown): void {
    const { title, percentage = 100 } = (params as { value: { title?: string; percentage?: number } }).value;
    this.progressTitle = title ?? this.progressTitle;
    showProgress(this.progressTitle, percentage / 100);
  }
}

export function isStore(directory: string): boolean {
  if (directory === "") throw new UsageError("The store's directory must not be empty.");
  return [CATALOG_NAME, LOG_NAME].some((name) => existsSync(join(directory, name)));
}

/** Runs `work` on a store that exists. */
export function withStore<Value>(directory: string, work: (connection: Connection) => Promise<Value>): Promise<Value> {
  if (isStore(directory)) return new Connection(directory).use(work);
  const nested = join(directory, ".sectord");
  const reason = existsSync(directory) ? `it has no readable ${CATALOG_NAME}` : "there is no such directory";
  const advice = isStore(nested) ? `Did you mean "${nested}"?` : "sectord import makes one.";
  throw new CommandError("NotAStore", `"${directory}" is not a store: ${reason}. ${advice}`);
}

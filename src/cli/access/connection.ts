import { existsSync } from "node:fs";
import { join, resolve as resolvePath } from "node:path";
import { type ErrorName, quoted } from "../../../protocol/errors.ts";
import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import { LocalClient } from "../../server/connection/local-client.ts";
import { canWriteStore } from "../../storage/access.ts";
import { CATALOG_NAME } from "../../storage/format.ts";
import { LOG_NAME } from "../../storage/log.ts";
import { listNames } from "../formats/field-names.ts";
import { CommandError, describeFailure, UsageError } from "../terminal/failures.ts";
import { interruption } from "../terminal/interruption.ts";
import { showProgress } from "../terminal/progress.ts";
import type { ListedFile } from "./listed-files.ts";

/** Any token will do, because a command asks for the progress of one call at a time. */
export const PROGRESS = { workDoneToken: 1 };

/** Enough for several editor windows to close, each of which owned the store in turn. */
const MAX_ATTEMPTS = 8;

/** A command's way to a store. It owns the store and serves other programs, or it goes through the one that does. */
export class Connection {
  private readonly client: LocalClient;
  private progressTitle = "";

  constructor(
    readonly directory: string,
    private readonly readOnly = false,
    cacheBytes?: number,
  ) {
    const settings = { readOnly, isVisitor: readOnly, upgradeToken: "upgrade" };
    this.client = new LocalClient(
      { directory: resolvePath(directory), cacheBytes },
      settings,
      (method, params) => method === "$/progress" && this.onProgress(params),
    );
  }

  /** Creates the store if it is missing. */
  async use<Value>(work: (connection: Connection) => Promise<Value>): Promise<Value> {
    if (!this.readOnly && !canWriteStore(this.directory)) {
      throw new CommandError("ReadOnly", `"${this.directory}" cannot be written, and this command would change it.`);
    }
    try {
      await this.client.open();
      return await work(this);
    } finally {
      await this.client.close();
    }
  }

  async call<Name extends MethodName>(method: Name, params: Params<Name>): Promise<Result<Name>> {
    interruption.throwIfAborted();
    try {
      return await this.client.call(method, params, interruption);
    } catch (error) {
      const { name, message, file, ...details } = describeFailure(error) ?? {};
      if (name !== "FileNotFound" || file === undefined) throw error;
      throw fileNotFound(file, await this.list(), details);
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
    if (!found) throw fileNotFound(file, files);
    if (found.kind === "key" || found.kind === "vfile") await this.call(`${found.kind}/attach`, { file });
    return found;
  }

  private onProgress(params: unknown): void {
    const { title, percentage = 100 } = (params as { value: { title?: string; percentage?: number } }).value;
    this.progressTitle = title ?? this.progressTitle;
    showProgress(this.progressTitle, percentage / 100);
  }
}

function fileNotFound(file: string, files: ListedFile[], details = {}): CommandError {
  const others = files.length === 0 ? "It is empty." : `It has ${listNames(files.map((listed) => listed.file))}.`;
  return new CommandError("FileNotFound", `The store has no file ${quoted(file)}. ${others}`, { file, ...details });
}

export function isStore(directory: string): boolean {
  if (directory === "") throw new UsageError("The store's directory must not be empty.");
  return [CATALOG_NAME, LOG_NAME].some((name) => existsSync(join(directory, name)));
}

/** Runs `work` on a store that exists. */
export function withStore<Value>(directory: string, work: (connection: Connection) => Promise<Value>): Promise<Value> {
  checkIsStore(directory);
  return new Connection(directory).use(work);
}

/** For work that only reads. It never takes the store from its owner, whichever release that is. */
export function readStore<Value>(directory: string, work: (connection: Connection) => Promise<Value>): Promise<Value> {
  checkIsStore(directory);
  return new Connection(directory, true).use(work);
}

function checkIsStore(directory: string): void {
  if (isStore(directory)) return;
  const nested = join(directory, ".sectord");
  const reason = existsSync(directory) ? `it has no readable ${CATALOG_NAME}` : "there is no such directory";
  const advice = isStore(nested) ? `Did you mean "${nested}"?` : "sectord import makes one.";
  throw new CommandError("NotAStore", `"${directory}" is not a store: ${reason}. ${advice}`);
}

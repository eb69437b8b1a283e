import { createHash } from "node:crypto";
import { join } from "node:path";
import { type DefinedFile, SectordError } from "sectord";
import * as vscode from "vscode";
import { LastingStore } from "./lasting-store.ts";
import { defineTags, isLoaded, load, statIfFile } from "./tag-store.ts";
import type { Tag } from "./tags-file.ts";

/** ctags writes its file bit by bit. */
const QUIET_MS = 300;
/** A load is lost when its daemon dies, or the window that owns the store closes. */
const MAX_LOAD_FAILURES = 3;

/** The tags of one workspace folder, kept in step with its tags file. */
export class FolderTags {
  private readonly tagsPath: string;
  private readonly store: LastingStore;
  private readonly watcher: vscode.FileSystemWatcher;
  private readonly closing = new AbortController();
  /** A folder that never had a tags file gets no store and no daemon. */
  private hasHadTags = false;
  private refreshing = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly folder: vscode.WorkspaceFolder,
    globalStorage: vscode.Uri,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.tagsPath = join(folder.uri.fsPath, "tags");
    // Not `storageUri`, which gives a second window on the same folder another directory.
    const folderHash = createHash("sha256").update(folder.uri.fsPath).digest("hex").slice(0, 16);
    this.store = new LastingStore(join(globalStorage.fsPath, folderHash));
    this.watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, "tags"));
    for (const listen of [this.watcher.onDidCreate, this.watcher.onDidChange, this.watcher.onDidDelete]) {
      listen(() => this.refreshSoon());
    }
    this.refreshSoon();
  }

  async find(read: (tags: DefinedFile<Tag>) => Promise<{ record: Tag }[]>): Promise<Tag[]> {
    if (!this.hasHadTags) return [];
    const found = await this.store.use(async (store) => read(await defineTags(store)));
    return found.map(({ record }) => record);
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.watcher.dispose();
    clearTimeout(this.timer);
    await this.refreshing;
    await this.store.close();
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.refreshing = this.refreshing.then(() => this.refreshOrReport());
    }, QUIET_MS);
  }

  private async refreshOrReport(): Promise<void> {
    for (let failures = 0; !this.closing.signal.aborted; ) {
      try {
        return await this.refresh();
      } catch (error) {
        // Busy means that another window is loading. If that one dies, this one must take over.
        if (this.closing.signal.aborted || (error instanceof SectordError && error.name === "Busy")) continue;
        const problem = `Could not load ${this.tagsPath}. ${(error as Error).message}`;
        if (++failures === MAX_LOAD_FAILURES) return void vscode.window.showErrorMessage(problem);
        this.log.warn(`${problem} Loading again.`);
      }
    }
  }

  private async refresh(): Promise<void> {
    const stats = await statIfFile(this.tagsPath);
    this.hasHadTags ||= stats !== undefined;
    if (!this.hasHadTags || (await this.store.use((store) => isLoaded(store, stats)))) return;
    const options = { location: vscode.ProgressLocation.Window, title: "Loading tags" };
    const count = await vscode.window.withProgress(options, (progress) => {
      const report = (fraction: number): void => progress.report({ message: `${Math.floor(100 * fraction)}%` });
      return load(this.store.directory, this.tagsPath, report, this.closing.signal);
    });
    if (count === undefined) this.log.info(`Another window loaded the tags of ${this.folder.name}.`);
    else this.log.info(`Loaded ${count} tags of ${this.folder.name}.`);
  }
}

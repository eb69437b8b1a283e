import * as vscode from "vscode";
import { FolderTags } from "./folder-tags.ts";
import { TagSymbol } from "./tag-symbol.ts";

/** The editor ranks these again by its own rules, so it gets more than a screenful. */
const MAX_SYMBOLS = 200;
const MAX_DEFINITIONS = 100;

const folders = new Map<string, FolderTags>();

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Tags", { log: true });
  const add = (folder: vscode.WorkspaceFolder): void => {
    folders.set(folder.uri.toString(), new FolderTags(folder, context.globalStorageUri, log));
  };
  const remove = (folder: vscode.WorkspaceFolder): void => {
    folders.get(folder.uri.toString())?.close();
    folders.delete(folder.uri.toString());
  };
  vscode.workspace.workspaceFolders?.forEach(add);
  context.subscriptions.push(
    log,
    vscode.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      removed.forEach(remove);
      added.forEach(add);
    }),
    vscode.languages.registerWorkspaceSymbolProvider({
      provideWorkspaceSymbols,
      resolveWorkspaceSymbol: (symbol: TagSymbol) => symbol.locate(),
    }),
    vscode.languages.registerDefinitionProvider({ scheme: "file" }, { provideDefinition }),
  );
}

export async function deactivate(): Promise<void> {
  await Promise.all([...folders.values()].map((folder) => folder.close()));
}

function provideWorkspaceSymbols(typed: string, token: vscode.CancellationToken): Promise<TagSymbol[]> {
  const options = { limit: MAX_SYMBOLS, signal: signalOf(token) };
  // The editor keeps a symbol if all the words fit its name, or the first does and the rest fit its scope or path.
  const words = typed.trim().split(/\s+/);
  const queries = [...new Set([words.join(""), words[0]])];
  return findSymbols(async (tags) =>
    (await Promise.all(queries.map((query) => tags.fuzzy("name", query, options)))).flat(),
  );
}

async function provideDefinition(
  document: vscode.TextDocument,
  position: vscode.Position,
  token: vscode.CancellationToken,
): Promise<vscode.Location[]> {
  const word = document.getWordRangeAtPosition(position);
  if (!word) return [];
  const query = { where: { name: document.getText(word) }, limit: MAX_DEFINITIONS, signal: signalOf(token) };
  const symbols = await findSymbols((tags) => tags.query({ ...query, orderBy: ["path", "line"] }));
  return Promise.all(symbols.map(async (symbol) => (await symbol.locate()).location));
}

async function findSymbols(read: Parameters<FolderTags["find"]>[0]): Promise<TagSymbol[]> {
  const found = [...folders.values()].map(async (each) =>
    (await each.find(read)).map((tag) => new TagSymbol(tag, each.folder)),
  );
  return (await Promise.all(found)).flat();
}

/** The next keystroke cancels this one's search, in the daemon too. */
function signalOf(token: vscode.CancellationToken): AbortSignal {
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort(new vscode.CancellationError()));
  return controller.signal;
}

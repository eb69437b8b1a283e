import { resolve } from "node:path";
import * as vscode from "vscode";
import type { Tag } from "./tags-file.ts";

const { SymbolKind } = vscode;

/** By the long names of `--fields=+K`, and by the letters that mean the same in most languages. */
const KINDS = new Map<string | undefined, vscode.SymbolKind>(
  Object.entries({
    class: SymbolKind.Class,
    c: SymbolKind.Class,
    constant: SymbolKind.Constant,
    enum: SymbolKind.Enum,
    enumerator: SymbolKind.EnumMember,
    function: SymbolKind.Function,
    f: SymbolKind.Function,
    interface: SymbolKind.Interface,
    macro: SymbolKind.Constant,
    member: SymbolKind.Field,
    method: SymbolKind.Method,
    namespace: SymbolKind.Namespace,
    property: SymbolKind.Property,
    prototype: SymbolKind.Function,
    struct: SymbolKind.Struct,
  }),
);

/** A tag as the editor lists it. Its source file is read only when someone goes there. */
export class TagSymbol extends vscode.SymbolInformation {
  constructor(
    private readonly tag: Tag,
    folder: vscode.WorkspaceFolder,
  ) {
    const uri = vscode.Uri.file(resolve(folder.uri.fsPath, tag.path));
    const location = new vscode.Location(uri, new vscode.Position((tag.line ?? 1) - 1, 0));
    super(tag.name, KINDS.get(tag.kind) ?? SymbolKind.Variable, tag.scope ?? "", location);
  }

  /** Plain ctags gives no line numbers, and edits outdate them, so the nearest line with the tag's text counts. */
  async locate(): Promise<this> {
    const { uri, range } = this.location;
    // A file that has gone must not hide the other definitions. The editor says so when it is picked.
    const document = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
    const lines = document?.getText().split("\n") ?? [];
    const { text, name } = this.tag;
    const distance = (line: number): number => Math.abs(line - range.start.line);
    const candidates = lines.flatMap((content, line) => (text && content.startsWith(text) ? [line] : []));
    const [line = range.start.line] = candidates.sort((one, other) => distance(one) - distance(other));
    const column = Math.max(0, lines[line]?.indexOf(name) ?? 0);
    this.location = new vscode.Location(uri, new vscode.Position(line, column));
    return this;
  }
}

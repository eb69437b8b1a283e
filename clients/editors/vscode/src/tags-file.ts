// The `tags` format of vi, as far as finding a definition needs it.

import { sep } from "node:path";

export interface Tag {
  name: string;
  /** Absolute, or relative to the tags file. It has `/` on Windows too, which is all that a `glob` knows. */
  path: string;
  /** From 1. */
  line?: number;
  /** How the line of the definition starts. */
  text?: string;
  kind?: string;
  scope?: string;
}

/** A name, a file, a line number or a search pattern or both, and fields. A pattern may hold tabs. */
const TAG_LINE =
  /^(?!!_)([^\t]+)\t([^\t]+)\t(?=[\d/?])(\d+)?;?(?:([/?])\^?((?:\\.|[^\\])*?)\$?\4)?(?:;?"(?:\t(.*))?)?$/s;
const SCOPE_FIELDS = ["class", "struct", "union", "enum", "interface", "namespace", "module", "function"];

/** Undefined for a header, or for a line that ctags has yet to finish. */
export function parseTag(text: string): Tag | undefined {
  const [, name, path, line, , pattern, rest = ""] = TAG_LINE.exec(text) ?? [];
  if (name === undefined) return undefined;
  const fields = new Map(rest.split("\t").map(parseField));
  return {
    name: name.replaceAll("\\\\", "\\"),
    path: path.replaceAll("\\\\", "\\").replaceAll(sep, "/"),
    line: Number(fields.get("line") ?? line) || undefined,
    text: pattern?.replace(/\\([\\/?$])/g, "$1"),
    kind: fields.get("kind"),
    scope: SCOPE_FIELDS.map((key) => fields.get(key)).find(Boolean),
  };
}

function parseField(field: string): [key: string, value: string] {
  const colon = field.indexOf(":");
  return colon < 0 ? ["kind", field] : [field.slice(0, colon), field.slice(colon + 1)];
}

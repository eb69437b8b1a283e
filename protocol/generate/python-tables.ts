/** The facts of the protocol that the hand-written part of the Python client needs. */
import { limits } from "../limits.ts";
import type { Method } from "../method.ts";
import { MAX_CACHE_MEBIBYTES, MAX_SNAPSHOT_MEBIBYTES } from "../serve-limits.ts";
import { takesSnapshot } from "./python-methods.ts";
import { bracketed, pythonModule } from "./python-syntax.ts";
import { allMethods } from "./schema-model.ts";

function methodSet(name: string, isMember: (method: Method) => boolean): string[] {
  const members = allMethods.filter(([, method]) => isMember(method)).map(([member]) => `"${member}"`);
  return bracketed(0, `${name} = {`, members, "}");
}

export function tablesModule(): string {
  const tables = [
    `MAX_JSON_NESTING = ${limits.jsonNesting}`,
    `MAX_MESSAGE_BYTES = ${limits.messageBytes}`,
    `MAX_CACHE_MEBIBYTES = ${MAX_CACHE_MEBIBYTES}`,
    `MAX_SNAPSHOT_MEBIBYTES = ${MAX_SNAPSHOT_MEBIBYTES}`,
    ...methodSet("SNAPSHOT_METHODS", takesSnapshot),
    ...methodSet("WRITING_METHODS", ({ effect }) => effect === "write"),
  ];
  return pythonModule("The protocol's limits, and what its methods do.", [], [tables]);
}

/** Makes a module of the blocking client from its asyncio twin, so that nothing is written twice. */
import { generatedNotice, importsFrom } from "./python-syntax.ts";

const REPLACEMENTS: [RegExp, string][] = [
  [/\basync (def|with|for)\b/g, "$1"],
  [/\bawait /g, ""],
  [/\b__a(enter|exit|iter)__\b/g, "__$1__"],
  [/\bAsyncIterator\b/g, "Iterator"],
  [/\bAbstractAsyncContextManager\b/g, "AbstractContextManager"],
  [/-> (?:Answer|Opening)\[(.*)\]:$/gm, "-> $1:"],
  [/\basynccontextmanager\b/g, "contextmanager"],
];

const ASYNC_ONLY_NAMES = ["Answer", "Opening"];

/** How to wait is the one thing that the two clients do not share. */
export const WRITTEN_FOR_EACH = ["connection", "waiting"];

const IMPORT_SECTION = /(?:^from \S+ import (?:\([^)]*\)|.*)\n)+/gm;
const IMPORT = /^from (\S+) import (\([^)]*\)|.*)/gm;

/** What a module that `sectord/aio/` imports is called from `sectord/_generated/blocking/`. */
function relocated(module: string): string {
  if (module.startsWith(".._generated.")) return module.replace(".._generated.aio", "").replace("_generated.", "");
  if (module.startsWith("..")) return `.${module}`;
  return WRITTEN_FOR_EACH.includes(module.slice(1)) ? `...blocking${module}` : module;
}

/** The new names sort differently, and may repeat. */
function tidiedImports(section: string): string {
  const imports = [...section.matchAll(IMPORT)].map(([, module, names]): [string, string[]] => [
    relocated(module),
    [...new Set(names.match(/\w+(?: as \w+)?/g))].filter((name) => !ASYNC_ONLY_NAMES.includes(name)),
  ]);
  return importsFrom(imports)
    .map((line) => `${line}\n`)
    .join("");
}

export function withoutAsync(source: string, sourceName: string): string {
  const blocking = REPLACEMENTS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), source);
  return `${generatedNotice(sourceName)}\n${blocking.replace(IMPORT_SECTION, tidiedImports)}`;
}

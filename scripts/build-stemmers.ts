// The one package that follows current Snowball ships it as WebAssembly. A text index must be writable where there is none,
// as under --jitless, so Binaryen translates it to JavaScript. The result can reach nothing but its own memory.

import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliCompressSync } from "node:zlib";
import type { default as Binaryen } from "binaryen";
import { type Plugin, transform } from "esbuild";
import { cached, REPOSITORY_ROOT, writeOutput } from "./output.ts";

export const STEMMERS_INPUT = "node_modules/multilingual-stemmer/dist/browser/index_bg.wasm";
const KEPT_EXPORTS = ["memory", "stemmer_new", "__wbindgen_malloc", "__wbindgen_free"];
const IMPORTS = `{ __wbg___wbindgen_throw_344f42d3211c4765() { throw new Error("The stemmer failed."); } }`;

/** The translator knows neither a second table, which is unused, nor a function with two results. */
function makeTranslatable(module: Binaryen.Module, binaryen: typeof Binaryen): void {
  const { i32, none, createType, getExportInfo } = binaryen;
  const stem = getExportInfo(module.getExport("stemmer_stem")).value;
  const names = Array.from(
    { length: module.getNumExports() },
    (_, at) => getExportInfo(module.getExportByIndex(at)).name,
  );
  for (const name of names) if (!KEPT_EXPORTS.includes(name)) module.removeExport(name);
  module.removeTable("1");

  const pair = createType([i32, i32]);
  const [stemmer, word, length, answer] = [0, 1, 2, 3].map((at) => () => module.local.get(at, i32));
  const store = (at: number): number =>
    module.i32.store(4 * at, 4, answer(), module.tuple.extract(module.local.get(4, pair), at));
  const body = [module.local.set(4, module.call(stem, [stemmer(), word(), length()], pair)), store(0), store(1)];
  module.addFunction("stem", createType([i32, i32, i32, i32]), none, [pair], module.block(null, body));
  module.addFunctionExport("stem", "stem");
  module.runPasses(["inlining-optimizing", "tuple-optimization"]);
  module.optimize();
}

/** A script whose value is the module's exports. */
async function translate(binary: Uint8Array): Promise<string> {
  const { default: binaryen } = await import("binaryen");
  const module = binaryen.readBinaryWithFeatures(binary, binaryen.Features.All);
  makeTranslatable(module, binaryen);
  const source = module.emitAsmjs().replace(/^import \* as (\S+) from .*/, `const $1 = ${IMPORTS};`);
  const { code } = await transform(source, { format: "iife", globalName: "stemmers", minify: true });
  return `(() => { ${code} return stemmers; })()`;
}

/** Puts the stemmers in the bundle, and leaves a copy for the tests that run the engine from its sources. */
export const embedStemmers: Plugin = {
  name: "embed-stemmers",
  setup(build) {
    build.onLoad({ filter: /[\\/]analysis[\\/]stemmer-script\.ts$/ }, async () => {
      const binary = readFileSync(join(REPOSITORY_ROOT, STEMMERS_INPUT));
      const { version } = createRequire(import.meta.url)("../node_modules/binaryen/package.json");
      const inputs = [version, readFileSync(fileURLToPath(import.meta.url)), binary];
      const packed = await cached(inputs, async (path) =>
        writeFileSync(path, brotliCompressSync(await translate(binary))),
      );
      writeOutput("dist/stemmers.js.br", packed);
      return { contents: `export const packedStemmers = () => Buffer.from("${packed.toString("base64")}", "base64");` };
    });
  },
};

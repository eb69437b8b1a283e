import { basename } from "node:path";
import { type OutputFile, transform } from "esbuild";

const LOADER = `
const loaded = {};
function load(name) {
  if (!(name in chunks)) return require(name);
  if (!loaded[name]) {
    const chunk = chunks[name];
    const run = typeof chunk === "string" ? require("node:vm").runInThisContext(chunk) : chunk;
    run((loaded[name] = { exports: {} }), load);
  }
  return loaded[name].exports;
}`;

/**
 * Joins the chunks of a split bundle into one CommonJS script that runs `entry`.
 * V8 parses all the code in a file, used or not, so the `deferred` chunk stays a string until it is imported.
 */
export async function joinChunks(files: OutputFile[], entry: string, deferred: RegExp): Promise<string> {
  const members = files.map(async ({ path, text }) => {
    const isDeferred = deferred.test(basename(path));
    const { code } = await transform(text, {
      format: "cjs",
      target: "node20",
      supported: { "dynamic-import": false },
      // Names stay, so that a stack trace in a bug report means something.
      minifyWhitespace: true,
      minifySyntax: true,
      minifyIdentifiers: isDeferred,
      legalComments: "none",
      lineLimit: 400,
    });
    // The parentheses tell V8 to compile the function at once, and not scan it twice.
    const chunk = `(function (module, require) {\n"use strict";${code}})`;
    return `"./${basename(path)}": ${isDeferred ? JSON.stringify(chunk) : chunk},`;
  });
  return asAscii(
    ["const chunks = {", ...(await Promise.all(members)), "};", LOADER, `load("./${entry}");\n`].join("\n"),
  );
}

/** esbuild leaves regular expressions as they are, and one wide character makes V8 read the whole file more slowly. */
function asAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { codeBlocks } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

const LONGEST_MESSAGE = 300;

function compile(code) {
  const path = join(scratchDirectory(), "program.ts");
  writeFileSync(path, code);
  const program = ts.createProgram([path], {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ["lib.es2022.d.ts"],
    types: ["node"],
    typeRoots: [join(REPOSITORY_ROOT, "node_modules/@types")],
    allowImportingTsExtensions: true,
    paths: { sectord: [join(REPOSITORY_ROOT, "clients/node/index.ts")] },
  });
  const source = program.getSourceFile(path);
  const diagnostics = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  const errors = diagnostics.map(({ start, messageText }) => ({
    line: code.split("\n")[source.getLineAndCharacterOfPosition(start).line],
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  }));
  return { errors, instantiations: program.getInstantiationCount() };
}

test("each mistake on a defined file is one short type error that names it", { tags: ["slow"] }, () => {
  const code = readFileSync(new URL("defined-types.ts", import.meta.url), "utf8");
  const promised = code.split("\n").flatMap((line) => {
    const text = line.split("// error: ")[1];
    return text ? [{ line, message: expect.stringContaining(text) }] : [];
  });
  const { errors, instantiations } = compile(code);
  expect(errors).toEqual(promised);
  expect(errors.filter(({ message }) => message.length > LONGEST_MESSAGE)).toEqual([]);
  // A type that unfolds without end shows here long before it hangs an editor.
  expect(instantiations).toBeLessThan(500_000);
});

test("the Node page compiles, but for the mistakes that it shows with their messages", { tags: ["slow"] }, () => {
  const code = codeBlocks("docs/node-client.md", "ts").join("\n");
  const promised = [...code.matchAll(/@ts-expect-error (.*)\n(.*)/g)].map(([, text, line]) => ({
    line,
    message: expect.stringContaining(text),
  }));
  expect(compile(code.replaceAll("@ts-expect-error", "")).errors).toEqual(promised);
});

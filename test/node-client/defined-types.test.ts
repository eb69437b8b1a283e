import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";

const LONGEST_MESSAGE = 300;

test("each mistake on a defined file is one short type error that names it, and nothing else is an error", () => {
  const path = join(REPOSITORY_ROOT, "test/node-client/defined-types.ts");
  const program = ts.createProgram([path], {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ["lib.es2022.d.ts"],
    types: [],
    allowImportingTsExtensions: true,
    paths: { sectord: [join(REPOSITORY_ROOT, "clients/node/index.ts")] },
  });
  const source = program.getSourceFile(path);
  const lines = source.text.split("\n");
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start, messageText }) => ({
      line: lines[source.getLineAndCharacterOfPosition(start).line],
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }),
  );
  const promised = lines.flatMap((line) => {
    const text = line.split("// error: ")[1];
    return text ? [{ line, message: expect.stringContaining(text) }] : [];
  });
  expect(errors).toEqual(promised);
  expect(errors.filter(({ message }) => message.length > LONGEST_MESSAGE)).toEqual([]);
  // A type that unfolds without end shows here long before it hangs an editor.
  expect(program.getInstantiationCount()).toBeLessThan(500_000);
});

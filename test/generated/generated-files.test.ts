import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jsonSchema } from "@json-schema-tools/meta-schema";
import { openrpcDocument } from "@open-rpc/meta-schema";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { generatedFiles, REPOSITORY_ROOT, stalePaths } from "../../protocol/generate/files.ts";
import { pythonFiles } from "../../protocol/generate/python.ts";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

const readJson = (path) => JSON.parse(readFileSync(join(REPOSITORY_ROOT, path), "utf8"));

/** The meta-schemas name a dialect that Ajv does not know. It is draft 7. */
function openRpcValidator() {
  const asDraft7 = ({ $schema, ...schema }) => schema;
  const ajv = new Ajv({ strict: false, validateFormats: false });
  ajv.addSchema(asDraft7(jsonSchema), jsonSchema.$id.replace(/\/$/, ""));
  return ajv.compile(asDraft7(openrpcDocument));
}

test("no generated file is stale; if one is, run npm run generate", () => {
  const files = generatedFiles();
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining([
      "docs/reference.md",
      "clients/node/generated/stubs.ts",
      "src/files/unicode/tables.ts",
      "clients/python/sectord/_generated/types.py",
    ]),
  );
  expect(stalePaths(files, REPOSITORY_ROOT)).toEqual([]);
});

test("the Python package's generated files are exactly those in its _generated folder", () => {
  const root = join(REPOSITORY_ROOT, "clients/python/sectord");
  const modules = readdirSync(root, { recursive: true }).filter((path) => path.endsWith(".py"));
  const generated = modules.filter((path) => readFileSync(join(root, path), "utf8").startsWith("# Generated"));
  expect(generated).toEqual(modules.filter((path) => path.startsWith("_generated")));
  expect(generated).toHaveLength(Object.keys(pythonFiles()).length);
});

test("a changed or missing file counts as stale", () => {
  const root = scratchDirectory();
  for (const name of ["same", "changed"]) writeFileSync(join(root, name), "old");
  expect(stalePaths({ same: "old", changed: "new", missing: "new" }, root)).toEqual(["changed", "missing"]);
});

test("openrpc.json meets the OpenRPC meta-schema, down to its parameters' schemas", () => {
  const validate = openRpcValidator();
  const document = readJson("protocol/openrpc.json");
  validate(document);
  expect(validate.errors).toBeNull();
  document.methods[0].params[0].schema.type = "whole number";
  expect(validate(document)).toBe(false);
});

test("rpc.discover answers openrpc.json, with the package's version", async () => {
  const document = await (await startDaemon()).call("rpc.discover");
  expect(document).toEqual(readJson("protocol/openrpc.json"));
  expect(document.info.version).toBe(readJson("package.json").version);
});

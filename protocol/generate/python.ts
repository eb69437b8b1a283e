import { readdirSync, readFileSync } from "node:fs";
import { WRITTEN_FOR_EACH, withoutAsync } from "./python-blocking.ts";
import { fileMethodsModule, storeMethodsModule, storeReadsModule } from "./python-methods.ts";
import { generatedNotice } from "./python-syntax.ts";
import { tablesModule } from "./python-tables.ts";
import { errorsModule, exportsModule, typesModule } from "./python-types.ts";

const PACKAGE = "clients/python/sectord";

function packageModule(doc: string): string {
  return `${generatedNotice("protocol/")}\n"""${doc}"""\n`;
}

/** All of the Python client's `_generated` folder, by path from the repository's root. */
export function pythonFiles(): Record<string, string> {
  const files: Record<string, string> = {
    "__init__.py": packageModule("All that is generated. Every module outside this folder is written by hand."),
    "types.py": typesModule(),
    "errors.py": errorsModule(),
    "exports.py": exportsModule(),
    "tables.py": tablesModule(),
    "batch_methods.py": fileMethodsModule("batch"),
    "aio/__init__.py": packageModule("The protocol's methods, for the asyncio client."),
    "blocking/__init__.py": packageModule("The blocking client: `sectord.aio` without `async` and `await`."),
  };
  for (const flavor of ["aio", "blocking"] as const) {
    files[`${flavor}/file_methods.py`] = fileMethodsModule(flavor);
    files[`${flavor}/store_methods.py`] = storeMethodsModule(flavor);
    files[`${flavor}/store_reads.py`] = storeReadsModule(flavor);
  }
  const asyncDirectory = new URL(`../../${PACKAGE}/aio/`, import.meta.url);
  for (const name of readdirSync(asyncDirectory).sort()) {
    if (!name.endsWith(".py") || WRITTEN_FOR_EACH.includes(name.slice(0, -".py".length))) continue;
    files[`blocking/${name}`] ??= withoutAsync(
      readFileSync(new URL(name, asyncDirectory), "utf8"),
      `sectord/aio/${name}`,
    );
  }
  return Object.fromEntries(Object.entries(files).map(([path, source]) => [`${PACKAGE}/_generated/${path}`, source]));
}

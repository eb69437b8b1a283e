import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** Distinct names to search, from whatever this machine has. */
export interface Corpus {
  title: string;
  names: string[];
  isPaths?: boolean;
}

const PYTHON_LIBRARY = ["python3", "-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"];
const GO_ROOT = ["go", "env", "GOROOT"];
const RUST_ROOT = ["rustc", "--print", "sysroot"];

function directoryFrom([program, ...args]: string[], subdirectory: string): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8" });
  return status === 0 ? join(stdout.trim(), subdirectory) : undefined;
}

function filesIn(directory: string | undefined, pattern: RegExp): string[] {
  if (directory === undefined || !existsSync(directory)) return [];
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && pattern.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
}

function declared(files: string[], declaration: RegExp): string[] {
  const names = new Set<string>();
  for (const file of files) for (const match of readFileSync(file, "latin1").matchAll(declaration)) names.add(match[1]);
  return [...names].sort();
}

function pathsUnder(directory: string | undefined): string[] {
  return filesIn(directory, /^[\w.-]+$/)
    .map((file) => relative(directory as string, file))
    .sort();
}

/** Leaves out a language that is not installed. */
export function otherCorpora(root: string): Corpus[] {
  const go = directoryFrom(GO_ROOT, "src");
  const python = filesIn(directoryFrom(PYTHON_LIBRARY, ""), /\.py$/).filter((file) => !file.includes("-packages"));
  const typescript = filesIn(join(root, "node_modules/typescript/lib"), /\.d\.ts$/);
  // rustup installs the standard library's source as web pages.
  const rust = filesIn(directoryFrom(RUST_ROOT, "share/doc/rust/html/src"), /\.rs\.html$/);
  const corpora = [
    { title: "Python", names: declared(python, /^\s*(?:def|class) (\w+)/gm) },
    {
      title: "TypeScript",
      names: declared(typescript, /^ *(?:readonly |interface |type )?(\w+)\??(?:[(:<]| [{=e])/gm),
    },
    { title: "Go", names: declared(filesIn(go, /\.go$/), /^(?:func (?:\([^)]*\) )?|type )(\w+)/gm) },
    { title: "Rust", names: declared(rust, /\b(?:fn|struct|enum|trait|type|const) <\/span>(\w+)/g) },
    { title: "Go's paths", names: pathsUnder(go), isPaths: true },
  ];
  return corpora.filter(({ names }) => names.length > 0);
}

/** Lays out Python the way `ruff format` does, so that generating needs no Python tool. */

/** Must equal `line-length` in pyproject.toml. */
const LINE_WIDTH = 120;
const INDENT = "    ";

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

/** One line if it fits at `depth`, and else an item a line. The trailing comma keeps the formatter from refolding. */
export function bracketed(depth: number, head: string, items: string[], tail: string): string[] {
  const line = head + items.join(", ") + tail;
  if (depth * INDENT.length + line.length <= LINE_WIDTH) return [line];
  return [head, ...indented(items.map((item) => `${item},`)), tail];
}

export function docstring(depth: number, paragraphs: string[]): string[] {
  const width = LINE_WIDTH - depth * INDENT.length - '""""""'.length;
  const lines = paragraphs.flatMap((paragraph, position) => [...(position ? [""] : []), ...wrap(paragraph, width)]);
  return lines.length === 1 ? [`"""${lines[0]}"""`] : [`"""${lines[0]}`, ...lines.slice(1), '"""'];
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function joinBlocks(blocks: string[][], blankLines: number): string[] {
  return blocks.flatMap((block, position) => [...Array<string>(position ? blankLines : 0).fill(""), ...block]);
}

/** Constants, then classes, then functions, as ruff's import rule wants. */
function importFrom(module: string, names: string[]): string[] {
  const rank = (name: string): string =>
    `${/^[A-Z_]+$/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2}${name.toLowerCase()}`;
  const sorted = [...names].sort((left, right) => (rank(left) < rank(right) ? -1 : 1));
  const line = `from ${module} import ${sorted.join(", ")}`;
  if (line.length <= LINE_WIDTH) return [line];
  return [`from ${module} import (`, ...indented(sorted.map((name) => `${name},`)), ")"];
}

/** One section of imports in ruff's order, which puts the most dots first. A module with no names is left out. */
export function importsFrom(imports: [module: string, names: string[]][]): string[] {
  const dots = (module: string): number => module.search(/[^.]/);
  return imports
    .filter(([, names]) => names.length > 0)
    .sort(([left], [right]) => dots(right) - dots(left) || (left < right ? -1 : 1))
    .flatMap(([module, names]) => {
      // ruff gives each re-export a statement of its own.
      const plain = names.filter((name) => !name.includes(" as "));
      const statements = [...names.filter((name) => !plain.includes(name)).map((name) => [name]), plain];
      return statements.flatMap((some) => (some.length > 0 ? importFrom(module, some) : []));
    });
}

export function generatedNotice(source: string): string {
  return `# Generated from ${source} by \`npm run generate\`. Do not edit.`;
}

/** Sections of import statements, each mapping a module to the names it offers. */
export type Imports = Record<string, string[]>[];

/** A module that imports, of the names on offer, those that its code uses. */
export function pythonModule(doc: string, offered: Imports, blocks: string[][]): string {
  const body = joinBlocks(blocks, 2);
  const words = new Set(
    body
      .join("\n")
      .replace(/""".*?"""/gs, "")
      .match(/(?<![.\w])\w+/g),
  );
  const isUsed = (name: string): boolean => name.includes(" as ") || words.has(name);
  const sections = offered.map((section) =>
    importsFrom(Object.entries(section).map(([module, names]) => [module, names.filter(isUsed)])),
  );
  const head = joinBlocks([[generatedNotice("protocol/"), `"""${doc}"""`], ...sections.filter((s) => s.length > 0)], 1);
  return `${joinBlocks([head, body], /^(class |def |@)/.test(body[0]) ? 2 : 1).join("\n")}\n`;
}

import type { Command } from "commander";
import type { Result } from "../../../protocol/methods.ts";
import { schemaOf } from "../../files/schema/settings.ts";
import { readStore } from "../access/connection.ts";
import { describeContents } from "../access/listed-files.ts";
import { report } from "../terminal/output.ts";
import { drawTable } from "../terminal/table.ts";
import { counted, drawBar, formatCount, formatSize } from "../terminal/text.ts";
import { storeCommand } from "./command.ts";

type FileShape = Result<"store/inspect">;

const BAR_WIDTH = 20;
const COLUMNS = [
  { title: "level" },
  { title: "sectors", isNumeric: true },
  { title: "cells", isNumeric: true },
  { title: "fill" },
  { title: "unused", isNumeric: true },
];

export function addInspect(program: Command): void {
  storeCommand(program, "inspect", "draw a file's trees level by level, with fill and free space", [
    "sectord inspect store symbols.name",
  ])
    .argument("<name>", "a file of any kind")
    .action(async (directory: string, file: string) => {
      const [shape, files] = await readStore(
        directory,
        async (connection) => [await connection.call("store/inspect", { file }), await connection.list()] as const,
      );
      const contents = files.filter((listed) => listed.file === file).map(describeContents);
      await report(program.opts().json, shape, () => drawFile(shape, contents));
    });
}

function drawFile({ file, kind, sizeBytes, sectorBytes, freeSectors, trees }: FileShape, contents: string[]): string[] {
  return [
    `${file}: ${schemaOf({ kind }).name} of ${formatSize(sizeBytes)}, in sectors of ${formatSize(sectorBytes)}`,
    ...contents.map((text) => `Holds: ${text}`),
    `Free space: ${counted(freeSectors, "sector")} (${formatSize(freeSectors * sectorBytes)})`,
    ...trees.flatMap((tree) => ["", ...drawTree(tree, sectorBytes)]),
  ];
}

function drawTree({ name, entries, levels }: FileShape["trees"][number], sectorBytes: number): string[] {
  if (levels.length === 0) return [`Tree "${name}": empty`];
  const rows = levels.map(({ sectors, cells, usedBytes }, depth) => {
    const roomBytes = sectors * sectorBytes;
    const fill = usedBytes / roomBytes;
    const label =
      depth === 0 ? "root" : `${"  ".repeat(depth - 1)}└ ${depth === levels.length - 1 ? "leaves" : "branches"}`;
    const bar = `${drawBar(fill, BAR_WIDTH)} ${String(Math.round(100 * fill)).padStart(3)}%`;
    return [label, formatCount(sectors), formatCount(cells), bar, formatSize(roomBytes - usedBytes)];
  });
  const heading = `Tree "${name}": ${counted(entries, "entry", "entries")} in ${counted(levels.length, "level")}`;
  return [heading, ...drawTable(COLUMNS, rows)];
}

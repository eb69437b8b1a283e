// A spreadsheet runs some cells as formulas unless an apostrophe comes first. Export adds one, and import removes it.

/**
 * Spreadsheets also take the full-width signs, and some look past leading white space.
 * Text that has the apostrophe already gets one more, so that removing one always gives the text back.
 */
const NEEDS_GUARD = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;
/** The other way to keep a spreadsheet from reading a cell: `="00123"`. */
const TEXT_FORMULA = /^="((?:[^"]|"")*)"$/;

export function addGuard(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text;
}

export function removeGuard(cell: string): string {
  if (cell.startsWith("=")) return TEXT_FORMULA.exec(cell)?.[1].replaceAll('""', '"') ?? cell;
  return cell.startsWith("'") && NEEDS_GUARD.test(cell) ? cell.slice(1) : cell;
}

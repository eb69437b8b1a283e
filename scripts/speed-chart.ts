// Draws the headline rows of docs/performance.md, so that the chart cannot drift from the tables.

/** Each row by the text of its first cell there, with what the chart calls it. */
const HEADLINES: Record<string, string> = {
  "An identifier": "Grep for an identifier",
  "The nearest ten": "Nearest 10 of 100,000 vectors",
  "Count on an unindexed field": "Count on an unindexed field",
  "Any word": "Text search for any word",
  "Save a file": "Save a file's symbols",
  "Load a symbol, a commit for each file": "Load a symbol",
  "Definitions of a name": "Look up a name",
  "A keystroke": "A fuzzy keystroke",
  "All words": "Text search for all words",
};

const WIDTH = 800;
const ROW_HEIGHT = 40;
const TOP = 44;
/** Where a bar starts: the two sides take the same time. */
const LEVEL_X = 430;
const PIXELS_PER_DOUBLING = 72;
const COLORS = { faster: "#0b6fb8", slower: "#c2570c", level: "#57606a" };

interface Row {
  label: string;
  ours: string;
  peer: string;
  theirs: string;
  verdict: string;
  /** Negative if sectord is slower. */
  doublings: number;
}

const cellsOf = (line: string): string[] => line.slice(2, -2).split(" | ");

/** From the first table that has the row. */
function rowOf(page: string, work: string, label: string): Row {
  for (const table of page.match(/^(\|.*\n)+/gm) ?? []) {
    const [[, , peer], ...rows] = table.trimEnd().split("\n").map(cellsOf);
    const [, ours, theirs, verdict] = rows.find(([first]) => first === work) ?? [];
    if (verdict === undefined) continue;
    const doublings = Math.log2(Number.parseFloat(verdict) || 1);
    return { label, ours, peer, theirs, verdict, doublings: verdict.endsWith("slower") ? -doublings : doublings };
  }
  throw new Error(`docs/performance.md has no row "${work}" for the chart.`);
}

function drawRow({ label, ours, peer, theirs, verdict, doublings }: Row, place: number): string {
  const top = TOP + place * ROW_HEIGHT;
  const length = Math.round(doublings * PIXELS_PER_DOUBLING);
  const color = length > 0 ? COLORS.faster : length < 0 ? COLORS.slower : COLORS.level;
  return `<text x="16" y="${top + 15}" font-weight="600">${label}</text>
<text x="16" y="${top + 31}" font-size="12" fill="${COLORS.level}">sectord ${ours}, ${peer} ${theirs}</text>
<rect x="${LEVEL_X + Math.min(length, 0)}" y="${top + 8}" width="${Math.abs(length)}" height="22" fill="${color}"/>
<text x="${LEVEL_X + Math.max(length, 0) + 8}" y="${top + 24}" fill="${color}" font-weight="600">${verdict}</text>`;
}

export function speedChart(page: string): string {
  const rows = Object.entries(HEADLINES)
    .map(([work, label]) => rowOf(page, work, label))
    .sort((left, right) => right.doublings - left.doublings);
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const summary = rows.map(({ label, verdict, peer }) => `${label}: ${verdict}, against ${peer}.`).join(" ");
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" width="${WIDTH}" role="img" font-family="sans-serif" font-size="14" fill="#1f2328">
<title>${summary}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="12" fill="${COLORS.level}">Median times. The bars have a logarithmic scale.</text>
<text x="${LEVEL_X - 8}" y="26" text-anchor="end" fill="${COLORS.slower}">← slower</text>
<text x="${LEVEL_X + 8}" y="26" fill="${COLORS.faster}">sectord is faster →</text>
${rows.map(drawRow).join("\n")}
<path d="M${LEVEL_X} 12V${bottom}" stroke="${COLORS.level}"/>
</svg>
`;
}

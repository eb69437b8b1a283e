import { type Outcome, rounded } from "./outcomes.ts";

const WIDTH = 920;
const ROW_HEIGHT = 19;
const LABEL_WIDTH = 400;
const DECADE_WIDTH = 100;
const DECADES = [-1, 0, 1, 2];
const AHEAD = "#2a7ab0";
const BEHIND = "#d9730d";

const xOf = (ratio: number): number => Math.round(LABEL_WIDTH + DECADE_WIDTH * (1.5 + Math.log10(ratio)));
const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

function bar({ work, against, ratio, target, isMissed }: Outcome, y: number): string {
  const [left, right] = [xOf(Math.min(1, ratio)), xOf(Math.max(1, ratio))];
  const labelX = Math.max(right, xOf(target ?? 1)) + 6;
  return [
    text(LABEL_WIDTH, y, `${work.replaceAll("`", "")} <tspan fill="#666">vs ${against}</tspan>`, 'text-anchor="end"'),
    `<rect x="${left}" y="${y - 11}" width="${right - left}" height="13" fill="${ratio < 1 ? BEHIND : AHEAD}"/>`,
    target === undefined ? "" : `<path d="M${xOf(target)} ${y - 13}v17" stroke="#000" stroke-width="2"/>`,
    text(labelX, y, `${rounded(ratio)}×${isMissed ? ", target missed" : ""}`),
  ].join("");
}

/** A bar for each outcome, on a logarithmic scale. */
export function chart(sections: Record<string, Outcome[]>): string {
  const rows: string[] = [];
  let y = 40;
  const nextY = (): number => {
    y += ROW_HEIGHT;
    return y;
  };
  for (const [title, outcomes] of Object.entries(sections)) {
    rows.push(text(LABEL_WIDTH, nextY(), title, 'text-anchor="end" font-weight="bold"'));
    for (const outcome of outcomes) rows.push(bar(outcome, nextY()));
    y += ROW_HEIGHT / 2;
  }
  const grid = DECADES.map((power) => 10 ** power).map(
    (ratio) =>
      `<path d="M${xOf(ratio)} 48V${y}" stroke="${ratio === 1 ? "#666" : "#ddd"}"/>` +
      text(xOf(ratio), 42, `${rounded(ratio)}×`, 'text-anchor="middle" fill="#666"'),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 8}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 18, "How many times better sectord is. A black mark is a target.", 'text-anchor="middle"'),
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}

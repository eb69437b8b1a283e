import type { MaybePromise } from "../measure.ts";
import { randomBelow, shuffled } from "../random.ts";
import { type Graph, type GraphStore, type KeyedSymbol, reachOf, symbolId } from "./graph.ts";

export type Call = (store: GraphStore) => MaybePromise<unknown>;

export interface Row {
  work: string;
  target?: number;
  /** None if the graph is too small for this work. */
  calls(graph: Graph): Call[];
}

const HALF_A_PUT = 500;
const PUTS = 60;
const RENAMES = 500;
const WALKS = 500;
const JOINS = 1500;
const LEAST_REACH = 100;

const repeated = (count: number, call: Call): Call[] => Array(count).fill(call);

/** `choose` gives the symbols that have moved. Each comes with a new one beside it. */
function puts(label: string, choose: () => KeyedSymbol[]): Call[] {
  return Array.from({ length: PUTS }, (_, round): Call => {
    const records = choose().flatMap((symbol, position) => [
      { ...symbol, line: symbol.line + round + 1 },
      { ...symbol, id: symbolId(`${label} ${round} ${position}`), name: `${symbol.name}2` },
    ]);
    return (store) => store.put(records);
  });
}

/** The reads come last, so their answers also check what the writes have left. */
export const ROWS: Row[] = [
  {
    work: "Rename a file, in all of its symbols",
    target: 0.7,
    calls: ({ files }) =>
      shuffled(files, 2)
        .slice(0, RENAMES)
        .map(
          ({ path }) =>
            (store) =>
              store.rename(path, `${path}.old`),
        ),
  },
  {
    work: "Put 1,000 records by key, half new and half from neighbouring files",
    target: 1,
    calls({ symbols }) {
      const random = randomBelow(3);
      return puts("neighbours", () => {
        const start = random(Math.max(1, symbols.length - HALF_A_PUT));
        return symbols.slice(start, start + HALF_A_PUT);
      });
    },
  },
  {
    work: "Put 1,000 records by key, half new and half from anywhere",
    target: 1,
    calls({ symbols }) {
      const random = randomBelow(4);
      return puts("anywhere", () => Array.from({ length: HALF_A_PUT }, () => symbols[random(symbols.length)]));
    },
  },
  {
    work: `Every file reached in three steps, with its record, for ${LEAST_REACH} or more`,
    target: 0.7,
    calls(graph) {
      const starts = shuffled(reachOf(graph), 5).filter(([, reach]) => reach >= LEAST_REACH);
      return Array.from(
        { length: starts.length && WALKS },
        (_, n) => (store) => store.reachedFrom(starts[n % starts.length][0]),
      );
    },
  },
  {
    work: "The files that include one, with their records, by `include`",
    calls: ({ inclusions }) =>
      shuffled(inclusions, 6)
        .slice(0, JOINS)
        .map(
          ({ to }) =>
            (store) =>
              store.includersOf(to),
        ),
  },
  { work: "Files that nothing includes", target: 1, calls: () => repeated(50, (store) => store.neverIncluded()) },
  { work: "The ten most included", target: 1, calls: () => repeated(100, (store) => store.mostIncluded()) },
  {
    work: "Sum and maximum for each kind, over all symbols",
    target: 3,
    calls: () => repeated(15, (store) => store.linesBy("kind")),
  },
  {
    work: "Sum and maximum for each file, over all symbols",
    target: 3,
    calls: () => repeated(15, (store) => store.linesBy("path")),
  },
];

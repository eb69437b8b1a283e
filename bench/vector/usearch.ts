import { exactSearch, MetricKind } from "usearch";
import type { Searcher } from "./contender.ts";
import { BEST, type Workload } from "./workload.ts";

const THREADS = 1;

/** Native code over floats that are already in this process's memory. */
export function openUsearch(workload: Workload): Searcher {
  return {
    search(query) {
      const { keys, distances } = exactSearch(workload.floats, query, query.length, BEST, MetricKind.Cos, THREADS);
      return Array.from(keys, (key, at) => {
        const rid = Number(key) + 1;
        return { rid, record: workload.placeOf(rid), score: 1 - distances[at] };
      });
    },
  };
}

import type { Task } from "../../storage/task.ts";
import type { Condition } from "../candidates/condition.ts";
import type { IndexKind, QueriedIndex } from "../candidates/index-kind.ts";
import { ofKind } from "../schema/file-version.ts";
import { accessFor } from "./access.ts";
import { BoundIndex } from "./bound-index.ts";
import { BoundIndexWriter } from "./bound-index-writer.ts";
import { ListSource } from "./list-source.ts";

class QueriedBoundIndex extends BoundIndex implements QueriedIndex {
  readonly countsByRank = true;

  *candidates(condition: Condition, recordCount: number): Task<ListSource[]> {
    const access = yield* accessFor(this, condition, recordCount);
    return access.used.length > 0 ? [ListSource.of(access)] : [];
  }
}

export const boundKind: IndexKind = {
  maintained: (version) => new BoundIndexWriter(new BoundIndex(ofKind(version, "index"))),
  queried: (version) => new QueriedBoundIndex(ofKind(version, "index")),
};

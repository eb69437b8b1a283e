// How far the order of an index's pairs, which is by its fields and then by id, is that of a query.

import type { IndexValue } from "../../../protocol/schemas.ts";
import type { Access } from "../bound-index/access.ts";
import { detached } from "../values/byte-strings.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { type Item, type Order, partOf, type SortKey } from "./order.ts";

export class IndexOrder {
  /** How many of the query's first items the pairs are sorted by, when they are read in this direction. */
  readonly sortedBy: number;
  readonly descending: boolean;
  /** The first items, for as long as the index has their fields. */
  readonly known: Item[];
  /** The query sorts by the index's one field as it is spelled, whether or not the index folds it. */
  readonly followsSpelling: boolean;
  /** For each known item, the value under which all matches tie, if there is one. */
  private readonly constants: unknown[];

  /** Without `tellsOrder`, only the ids of the pairs count. */
  constructor(
    private readonly access: Access,
    { items, idsDescend }: Order,
    tellsOrder: boolean,
  ) {
    const { index, pairs, pinned } = access;
    const isUnknown = ({ field }: Item): boolean => field.name === ID_FIELD || !index.fields.includes(field.name);
    this.known = items.slice(0, tellsOrder ? items.findIndex(isUnknown) : 0);
    this.constants = this.known.map((item) => constantUnder(access, item));

    const [first] = this.known;
    this.followsSpelling =
      this.known.length === 1 &&
      !index.isCompound &&
      !folds(first) &&
      !first.collator &&
      this.constants[0] === undefined;

    const sortsAlike = (item: Item): boolean =>
      pairs.domain.kind === undefined || (!item.collator && isSameFolding(item, pairs.folding));
    let field = pinned;
    let sortedBy = 0;
    let descending: boolean | undefined;
    for (; sortedBy < this.known.length; sortedBy++) {
      const item = items[sortedBy];
      if (this.constants[sortedBy] !== undefined) continue;
      if (item.field.name !== index.fields[field] || !sortsAlike(item) || descending === !item.descending) break;
      descending = item.descending;
      field++;
    }
    const reachesIds = field === index.fields.length && items[sortedBy].field.name === ID_FIELD;
    // Items under which all pairs tie let no scan stop early.
    this.sortedBy = reachesIds ? items.length : field > pinned ? sortedBy : 0;
    this.descending = descending ?? idsDescend;
  }

  /** The start of the sort key of a record with this pair, or with none. Its strings are detached. */
  keyOf(value: IndexValue | undefined): SortKey {
    const { fields } = this.access.index;
    const key: SortKey = new Array(this.known.length);
    for (let at = 0; at < key.length; at++) {
      const item = this.known[at];
      const own = Array.isArray(value) ? value[fields.indexOf(item.field.name)] : value;
      key[at] = partOf(detached(this.constants[at] ?? own ?? undefined), item);
    }
    return key;
  }
}

function constantUnder({ used }: Access, item: Item): unknown {
  const match = used.find(({ field }) => field === item.field.name)?.match;
  if (typeof match?.eq === "string" && folds(match) && !isSameFolding(match, item)) return undefined;
  return match?.eq;
}

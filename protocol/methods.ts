import type { Static } from "@sinclair/typebox";
import { cursorMethods } from "./methods/cursor.ts";
import { fuzzyMethods } from "./methods/fuzzy.ts";
import { grepMethods } from "./methods/grep.ts";
import { indexMethods } from "./methods/index.ts";
import { keyMethods } from "./methods/key.ts";
import { lifecycleMethods } from "./methods/lifecycle.ts";
import { queryMethods } from "./methods/query.ts";
import { storeMethods } from "./methods/store.ts";
import { textMethods } from "./methods/text.ts";
import { transactionMethods } from "./methods/transaction.ts";
import { vectorMethods } from "./methods/vector.ts";
import { vfileMethods } from "./methods/vfile.ts";

export { notifications } from "./methods/lifecycle.ts";

export const methods = {
  ...lifecycleMethods,
  ...keyMethods,
  ...vfileMethods,
  ...queryMethods,
  ...indexMethods,
  ...cursorMethods,
  ...fuzzyMethods,
  ...grepMethods,
  ...textMethods,
  ...vectorMethods,
  ...storeMethods,
  ...transactionMethods,
};

export type MethodName = keyof typeof methods;
export type Params<Name extends MethodName> = Static<(typeof methods)[Name]["params"]>;
export type Result<Name extends MethodName> = Static<(typeof methods)[Name]["result"]>;

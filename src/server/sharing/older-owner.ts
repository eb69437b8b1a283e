// The clients' loops ask for pages, which an owner from before 0.4.0 cannot cut. So its follower does.

import { firstLimitOf, isPaged, nextOf, pageOf, withLimit } from "../handlers/pages.ts";
import type { Call } from "../session/call.ts";
import { byteLengthOf } from "../wire/json-bytes.ts";
import { stringified, valueOfResult } from "../wire/result.ts";
import { isNewer } from "./handshake.ts";

const FIRST_WITH_PAGES = "0.4.0";

/** The call as this owner can take it. A page that overflows a message fails, since later calls have run by then. */
export function inTermsOf(ownerVersion: string, call: Call): Call {
  const { params } = call;
  if (!isPaged(params) || call.method === "vfile/queryPacked" || !isNewer(FIRST_WITH_PAGES, ownerVersion)) return call;
  const limit = firstLimitOf(params);
  return {
    ...call,
    params: { ...withLimit(params, limit), pageLimit: undefined, pageBytes: undefined },
    resolve(items, changes) {
      const next = nextOf(params, limit, valueOfResult(items), byteLengthOf(stringified(items)));
      call.resolve(pageOf(items, next), changes);
    },
    reject: (error) => call.reject(error),
  };
}

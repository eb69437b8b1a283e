// What a follower does for an owner of an earlier release. Only one that reads follows such an owner.

import type { ResponseError } from "vscode-jsonrpc";
import type { ErrorDetails } from "../../../protocol/errors.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import { emptyPage, firstLimitOf, isOverflow, isPaged, nextOf, pageOf, withLimit } from "../handlers/pages.ts";
import type { Call } from "../session/call.ts";
import { byteLengthOf } from "../wire/json-bytes.ts";
import { stringified, valueOfResult } from "../wire/result.ts";
import { isNewer } from "./handshake.ts";

const FIRST_WITH_ID_FIELD = "0.3.0";
const FIRST_WITH_PAGES = "0.4.0";

/** It would take the id for a member of that name, and refuse nothing. */
export function wouldMisread(ownerVersion: string, { params }: Call): boolean {
  return isNewer(FIRST_WITH_ID_FIELD, ownerVersion) && JSON.stringify(params).includes(`"${ID_FIELD}"`);
}

/** The call as this owner can take it. If it cannot cut pages, it is asked for a plain list. */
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
    reject(error) {
      if (limit <= 1 || !isOverflow((error as ResponseError<ErrorDetails>).data)) return call.reject(error);
      // Later calls have run by now, so the caller is the one to ask again.
      call.resolve(emptyPage(params, limit), []);
    },
  };
}

// Who may join an owner, and who takes its place. Every release must keep reading these two messages.

import { VERSION } from "../../../protocol/version.ts";
import { storeLocked } from "../../storage/failures.ts";
import type { ConnectionSettings } from "../session/peer.ts";
import type { SavedState } from "../session/session-state.ts";

/**
 * Daemons share a store when this number is the same. Raise it only for a change to the link's messages, or to the
 * saved state, that an earlier release would misread. New methods, parameters and fields are no such change.
 */
const LINK_PROTOCOL = 2;

export interface JoinParams {
  /** Version 0.1.0 sends none. It joins, and lets in, only its own version. */
  linkProtocol?: number;
  version: string;
  user: number | undefined;
  settings: ConnectionSettings;
  state?: SavedState;
}

export interface Welcome {
  version: string;
  processId: number;
  /** Instead of serving the newcomer, the owner will let go of the store and then hang up. */
  givesWay: boolean;
}

export function joinParams(settings: ConnectionSettings, state: SavedState | undefined): JoinParams {
  return { linkProtocol: LINK_PROTOCOL, version: VERSION, user: process.geteuid?.(), settings, state };
}

/** The owner's answer. The newest daemon that may write owns the store, so that it is not held to older methods. */
export function welcome({ linkProtocol, version, user, settings }: JoinParams, directory: string): Welcome {
  if (linkProtocol !== LINK_PROTOCOL) {
    const advice = isNewer(version, VERSION)
      ? "close the programs that use it"
      : "update this program, or close the others";
    throw storeLocked(directory, `it is version ${VERSION}, which cannot share a store with ${version}; ${advice}`);
  }
  if (user !== process.geteuid?.()) throw storeLocked(directory, "it runs as another user");
  return { version: VERSION, processId: process.pid, givesWay: isNewer(version, VERSION) && !settings.readOnly };
}

/** A pre-release counts as the release that it leads to. */
export function isNewer(version: string, than: string): boolean {
  const [ours, theirs] = [version, than].map((text) => text.split(/\D/, 3).map(Number));
  const difference = ours.map((part, position) => part - theirs[position]).find((part) => part !== 0);
  return difference !== undefined && difference > 0;
}

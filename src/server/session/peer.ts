import type { Channel } from "../wire/channel.ts";

export type Durability = "full" | "relaxed";

/** What each connection chooses for itself, whichever daemon owns the store. */
export interface ConnectionSettings {
  durability: Durability;
  readOnly?: boolean;
  /**
   * With `readOnly`, for a command that reads and leaves. It owns a store that it finds free, so that no later writer
   * ends its snapshot. And it can afford to lose a snapshot, to get away from an owner that is too old for its calls.
   */
  isVisitor?: boolean;
  /** Undefined leaves it to the default. */
  busyTimeoutMs?: number;
  /** The token under which `$/progress` reports on an upgrade of the store's format. */
  upgradeToken?: number | string;
}

/** The other end of a connection, as a session sees it. */
export interface Peer {
  readonly settings: ConnectionSettings;
  /** It only passes results on, so a large one may come as `JsonBytes`. */
  readonly takesJsonBytes?: boolean;
  /** It is not reading its answers, so no more should be made. */
  isCongested(): boolean;
  uncongested(): Promise<void>;
  notify(method: string, params: unknown): void;
}

/** For a caller in this process, which takes each answer at once. */
export function localPeer(notify: Peer["notify"] = () => {}, settings: Partial<ConnectionSettings> = {}): Peer {
  return {
    settings: { durability: "full", ...settings },
    isCongested: () => false,
    uncongested: () => Promise.resolve(),
    notify,
  };
}

export function peerOf(channel: Channel, settings: ConnectionSettings): Peer {
  return {
    settings,
    takesJsonBytes: true,
    isCongested: () => channel.output.isCongested,
    uncongested: () => channel.output.uncongested(),
    notify: (method, params) => channel.notify(method, params),
  };
}

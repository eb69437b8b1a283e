import type { Durability, Peer } from "../requests/call.ts";
import type { Channel } from "../wire/channel.ts";

/** For a caller in this process, which takes each answer at once. */
export function localPeer(notify: Peer["notify"] = () => {}): Peer {
  return { durability: "full", isCongested: () => false, uncongested: () => Promise.resolve(), notify };
}

export function peerOf(channel: Channel, durability: Durability): Peer {
  return {
    durability,
    takesJsonBytes: true,
    isCongested: () => channel.output.isCongested,
    uncongested: () => channel.output.uncongested(),
    notify: (method, params) => channel.notify(method, params),
  };
}

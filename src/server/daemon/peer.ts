export { localPeer } from "../session/peer.ts";

import { TransactionMachine } from "../../src/server/connection/transaction-machine.ts";
import { Runner } from "../../src/server/runner/runner.ts";
import { localPeer } from "../../src/server/session/peer.ts";
import { StoreHost } from "../../src/server/session/store-host.ts";

const sessionsOf = new WeakMap();

/** One connection to a store in this process: the daemon's whole stack but for the wire and the lock. */
export class HostedConnection {
  notifications = [];
  onNotification = () => {};

  constructor(host, durability = "full", settings = {}) {
    const notify = (method, params) => {
      this.notifications.push({ method, params });
      this.onNotification(params);
    };
    this.host = host;
    this.session = new Runner(host, localPeer(notify, { durability, ...settings }));
    this.machine = new TransactionMachine({
      pass: (call) => this.session.submit(call),
    });
    sessionsOf.set(host, [...(sessionsOf.get(host) ?? []), this.session]);
  }

  /** Calls back at the very moment of the answer, which a promise would report only later. */
  submit(method, params, resolve, reject, token = { isCancellationRequested: false }) {
    this.machine.submit({ method, params, token, arrivedAt: performance.now(), resolve, reject });
  }

  call(method, params, token) {
    return new Promise((resolve, reject) => this.submit(method, params, resolve, reject, token));
  }

  /** Another connection to the same store. */
  connect() {
    return new HostedConnection(this.host);
  }

  async closeStore() {
    for (const session of sessionsOf.get(this.host)) await session.close();
    await this.host.close();
  }
}

export async function openHosted({ durability, ...options }) {
  return new HostedConnection(await StoreHost.open(options), durability);
}

const ALL = 1_000_000;

/** Everything in one file, as plain rows. `client` is anything with a `call` method. */
export async function readRows(client, { file, kind, dimensions, source }, snapshot) {
  const where = snapshot === undefined ? { file } : { file, snapshot };
  if (kind === "text") {
    // A text index cannot list its words, so one search stands for its contents.
    const hits = await client.call("text/search", { ...where, query: "w1", prefix: true, select: [], limit: ALL });
    return hits.map(({ rid }) => rid).sort((left, right) => left - right);
  }
  if (kind === "vector") {
    const vector = Array.from({ length: dimensions }, (_, at) => at + 1);
    const hits = await client.call("vector/search", { ...where, vector, select: [], limit: ALL });
    return hits.map(({ rid, score }) => [rid, score]);
  }
  if (kind === "trigram") {
    const question = { field: source.field, pattern: "[0-4] text", regex: true, perRecord: 2, select: [], limit: ALL };
    await client.call("vfile/attach", { file: source.file });
    // A search does without an index that is known to be damaged, and this call does not.
    await client.call("store/inspect", where);
    const lines = await client.call("vfile/grep", { ...where, ...question, file: source.file });
    return lines.map(({ rid, line }) => [rid, line]);
  }
  if (kind === "index") {
    return (await client.call("index/scan", { ...where, limit: ALL })).map(({ lr, value }) => [value, lr]);
  }
  await client.call(`${kind}/attach`, { file });
  if (kind === "vfile") {
    return (await client.call("vfile/query", { ...where, limit: ALL })).map(({ rid, record }) => [rid, record]);
  }
  const keys = await client.call("key/scan", { ...where, limit: ALL });
  const ids = await Promise.all(keys.map(({ key }) => client.call("key/getRecIds", { ...where, key })));
  return keys.map(({ key, keyId }, position) => [key, keyId, ids[position]]);
}

/** The rows of every file, by name. */
export async function readStore(client, snapshot) {
  const contents = {};
  for (const listed of await client.call("store/list", snapshot === undefined ? {} : { snapshot })) {
    contents[listed.file] = await readRows(client, listed, snapshot);
  }
  return contents;
}

import { prepareParams } from "../../src/server/handlers/run.ts";
import { Session } from "../../src/server/session/session.ts";
import { StoreHost } from "../../src/server/session/store-host.ts";

/** One connection to a store in this process: the daemon's whole stack but for the wire. */
export class HostedConnection {
  notifications = [];
  onNotification = () => {};

  constructor(host, durability = "full") {
    this.host = host;
    this.session = new Session(host, {
      durability,
      isCongested: () => false,
      uncongested: async () => {},
      notify: (method, params) => {
        this.notifications.push({ method, params });
        this.onNotification(params);
      },
    });
  }

  /** Calls back at the very moment of the answer, which a promise would report only later. */
  submit(method, given, resolve, reject, token = { isCancellationRequested: false }) {
    const params = prepareParams(method, given);
    this.session.submit({ method, params, token, arrivedAt: performance.now(), resolve, reject });
  }

  call(method, params, token) {
    return new Promise((resolve, reject) => this.submit(method, params, resolve, reject, token));
  }

  /** Another connection to the same store. */
  connect() {
    return new HostedConnection(this.host);
  }

  async closeStore() {
    for (const session of [...this.host.guests]) await session.close();
    await this.host.close();
  }
}

export async function openHosted({ durability, ...options }) {
  return new HostedConnection(await StoreHost.open(options), durability);
}

const ALL = 1_000_000;

/** Everything in one file, as plain rows. `client` is anything with a `call` method. */
export async function readRows(client, { file, kind }, snapshot) {
  const where = snapshot === undefined ? { file } : { file, snapshot };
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

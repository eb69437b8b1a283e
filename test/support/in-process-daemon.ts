import { PassThrough } from "node:stream";
import { Daemon } from "../../src/server/daemon/daemon.ts";

/** A whole daemon in this process, with a real lock and real links, spoken to in JSON lines. */
export class InProcessDaemon {
  input = new PassThrough();
  notifications = [];
  /** By id: the result, or the error's name. */
  outcomes = new Map();
  errors = new Map();
  waiters = new Map();
  lastId = 0;

  constructor(directory, settings = {}) {
    const output = new PassThrough();
    let unfinished = "";
    output.setEncoding("utf8").on("data", (chunk) => {
      const lines = (unfinished + chunk).split("\n");
      unfinished = lines.pop();
      for (const line of lines) for (const message of [JSON.parse(line)].flat()) this.receive(message);
    });
    const options = { directory, cacheBytes: 1024 * 1024, settings: { durability: "relaxed", ...settings } };
    this.directory = directory;
    this.daemon = new Daemon(options, this.input, output);
  }

  /** Its `Owner`, if it is that. */
  get owner() {
    const { route } = this.daemon.access;
    return route?.lock && route;
  }

  /** A request with the next id, which is yet to be sent. */
  request(method, params) {
    return { jsonrpc: "2.0", id: ++this.lastId, method, params };
  }

  send(...messages) {
    this.input.write(messages.map((message) => `${JSON.stringify(message)}\n`).join(""));
  }

  outcomeOf({ id }) {
    return this.outcomes.has(id) ? this.outcomes.get(id) : new Promise((resolve) => this.waiters.set(id, resolve));
  }

  /** Sends `[method, params]` pairs in one piece, and resolves with their outcomes. */
  pipeline(...calls) {
    const requests = calls.map(([method, params]) => this.request(method, params));
    this.send(...requests);
    return Promise.all(requests.map((request) => this.outcomeOf(request)));
  }

  /** Resolves with the result, or with the error's name. */
  async call(method, params) {
    return (await this.pipeline([method, params]))[0];
  }

  get lastError() {
    return this.errors.get(this.lastId);
  }

  /** Resolves with the exit status. */
  close() {
    this.daemon.interrupt();
    return this.daemon.finished;
  }

  /** What its followers see of a kill: their links end in mid-flight, without a farewell. */
  kill() {
    for (const { socket } of this.owner?.followers ?? []) socket.destroy();
    return this.close();
  }

  receive({ id, method, params, result, error }) {
    if (method) return this.notifications.push({ method, params });
    if (error) this.errors.set(id, error);
    this.outcomes.set(id, error ? error.data.name : result);
    this.waiters.get(id)?.(this.outcomes.get(id));
  }
}

/** A daemon that has the key file "keys" attached. */
export async function openWindow(directory, settings) {
  const window = new InProcessDaemon(directory, settings);
  await window.pipeline(["initialize"], ["key/create", { file: "keys", recsPerKey: "one", ifMissing: true }]);
  return window;
}

export const insert = (key) => ["key/insert", { file: "keys", key }];

/** The keys in "keys", and the names of all other files. */
export async function contentsOf(window) {
  const [keys, files] = await window.pipeline(["key/scan", { file: "keys", limit: 1_000_000 }], ["store/list"]);
  return [...keys.map(({ key }) => key), ...files.map(({ file }) => file).filter((file) => file !== "keys")];
}

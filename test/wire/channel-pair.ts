import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import { Channel } from "../../src/server/wire/channel.ts";

/** A channel in this process, on lines of JSON. `nextLine` gives its answers as they were written. */
export function openChannel(onRequest, bounds) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const channel = new Channel(input, output, { onRequest, onEnd: () => {}, onBroken: () => {} }, bounds);
  const lines = createInterface(output)[Symbol.asyncIterator]();
  return { channel, input, nextLine: async () => (await lines.next()).value };
}

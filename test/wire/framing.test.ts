/** @module-tag slow */

import { describe, expect, test } from "vitest";
import {
  brief,
  framings,
  INITIALIZE,
  notification,
  RawDaemon,
  request,
  startRawDaemon,
} from "../support/raw-daemon.ts";

const create = request(1, "key/create", { file: "keys", recsPerKey: "one" });
const insert = (id, key) => request(id, "key/insert", { file: "keys", key });
const list = (id) => request(id, "store/list");

describe.each(["headers", "lines"])("in %s", (framing) => {
  test("input may start with a BOM and white space, and come one byte at a time", async () => {
    const daemon = new RawDaemon({ framing });
    const key = "é\n😀\0";
    const messages = [INITIALIZE, create, insert(2, key), request(3, "key/first", { file: "keys" })];
    const [first, ...rest] = messages.map(framings[framing]);
    for (const byte of Buffer.concat([Buffer.from("\ufeff \r\n\t"), first])) await daemon.write(Buffer.of(byte));
    expect((await daemon.take(1))[0].result.serverInfo.name).toBe("sectord");
    for (const byte of Buffer.concat(rest)) await daemon.write(Buffer.of(byte));
    const { status, messages: answers } = await daemon.finish();
    expect(answers.slice(1).map(brief)).toEqual([
      [2, true],
      [3, key],
    ]);
    expect([status, daemon.stderr]).toEqual([0, ""]);
  });

  test("each bad message gets one error, and the connection goes on", async () => {
    const daemon = await startRawDaemon({ framing });
    const withKey = (...bytes) =>
      Buffer.concat([Buffer.from('{"id":9,"method":"key/find","params":{"key":"'), Buffer.of(...bytes, 34, 125, 125)]);
    const cases = [
      ['{"id":1,"method":', null, -32700],
      ["nonsense", null, -32700],
      [withKey(0xff), null, -32700],
      [withKey(0xc0, 0x80), null, -32700],
      [withKey(0xed, 0xa0, 0x80), null, -32700],
      [withKey(0xe2, 0x82), null, -32700],
      ["7", null, -32600],
      ["null", null, -32600],
      ["[]", null, -32600],
      [{ id: 2 }, 2, -32600],
      [{ id: 3, method: 3 }, 3, -32600],
      [{ id: {}, method: "store/list" }, null, -32600],
      [{ jsonrpc: "1.0", id: 4, method: "store/list" }, 4, -32600],
      [request(5, "no/such"), 5, -32601],
      [request(6, "constructor"), 6, -32601],
      [request(7, "$/cancelRequest", { id: 1 }), 7, -32601],
      [request(8, "store/list", [1]), 8, -32602],
      [request(9, "store/list", "text"), 9, -32602],
    ];
    daemon.send(...cases.map(([message]) => message), list("last"));
    const { messages } = await daemon.finish();
    expect(messages.pop()).toEqual({ jsonrpc: "2.0", id: "last", result: [] });
    expect(messages.map(({ id, error }) => [id, error.code])).toEqual(cases.map(([, id, code]) => [id, code]));
  });

  test("a batch array gets one array of answers, and is not atomic", async () => {
    const daemon = new RawDaemon({ framing });
    const silentInsert = notification("key/insert", { file: "keys", key: "silent" });
    daemon.send(
      [INITIALIZE, create],
      [insert(2, "a"), insert(3, ""), 1, silentInsert, [list(9)], insert(4, "a")],
      [notification("initialized"), notification("unknown")],
      request(5, "key/count", { file: "keys" }),
    );
    const [first, second, ...rest] = (await daemon.finish()).messages;
    expect(first.map((answer) => answer.id)).toEqual([0, 1]);
    expect(second.map(brief)).toEqual([
      [2, true],
      [3, "InvalidParams"],
      [null, "InvalidRequest"],
      [null, "InvalidRequest"],
      [4, false],
    ]);
    expect(rest.map(brief)).toEqual([[5, 2]]);
  });

  test("pipelined requests take effect and are answered in order, up to the end of input", async () => {
    const daemon = new RawDaemon({ framing });
    const steps = ["insert", "exist", "delete", "exist"];
    const ids = Array.from({ length: 3000 }, (_, id) => id);
    daemon.send(
      INITIALIZE,
      create,
      ...ids.map((id) => request(id, `key/${steps[id % 4]}`, { file: "keys", key: "k" })),
    );
    const { status, messages } = await daemon.finish();
    expect(messages.slice(2).map(brief)).toEqual(ids.map((id) => [id, id % 4 !== 3]));
    expect(status).toBe(0);
  });
});

test("header case, spacing and order are free", async () => {
  const daemon = await startRawDaemon();
  const type = "Content-Type: application/vscode-jsonrpc; charset=utf-8";
  const headers = [
    "content-length:N\r\n\r\n",
    "CONTENT-LENGTH \t:  N \r\n\r\n",
    "Content-Length: N\n\n",
    `${type}\r\nContent-Length: N\r\n\r\n`,
    `Content-Length: N\r\n${type}\r\nX-Empty:\r\n\r\n`,
    "\r\nContent-Length: 00N\r\n\r\n",
  ];
  for (const [id, header] of headers.entries()) {
    const body = JSON.stringify(list(id), null, 2);
    daemon.write(header.replace("N\r", `${body.length}\r`).replace(/N(?=[ \n])/, body.length) + body);
  }
  expect((await daemon.finish()).messages.map(brief)).toEqual(headers.map((_, id) => [id, []]));
});

test("after a broken header it finds the next message", async () => {
  const daemon = await startRawDaemon();
  const broken = [
    "Content-Length: many\r\n\r\n{}",
    "Content-Length: -1\r\n\r\n",
    "Content-Type: text/plain\r\n\r\n{}",
    "no header\r\n",
    `Content-Length:${" ".repeat(8000)}x\ry\r\n\r\n`,
  ];
  for (const [id, text] of broken.entries()) {
    daemon.write(text);
    daemon.send(list(id));
  }
  const expected = broken.flatMap((_, id) => [
    [null, "ParseError"],
    [id, []],
  ]);
  expect((await daemon.finish()).messages.map(brief)).toEqual(expected);
});

test("the last line needs no line feed, but a body cut short is an error", async () => {
  const lines = await startRawDaemon({ framing: "lines" });
  lines.write(`\r\n\n${JSON.stringify(list(1))}\r\n${JSON.stringify(list(2))}`);
  expect((await lines.finish()).messages.map((answer) => answer.id)).toEqual([1, 2]);

  const headers = await startRawDaemon();
  headers.write(framings.headers(list(1)).subarray(0, -1));
  expect((await headers.finish()).messages.map(brief)).toEqual([[null, "ParseError"]]);
});

test("ids of every kind come back, even repeated; notifications and responses get no answer", async () => {
  const daemon = await startRawDaemon();
  const ids = [0, -1, 1.5, 2 ** 53 - 1, "", 'é"\n', null, 7, 7, "7"];
  daemon.send(
    notification("textDocument/didOpen", {}),
    notification("$/setTrace", { value: "verbose" }),
    notification("$/cancelRequest", { id: 99 }),
    notification("$/cancelRequest"),
    notification("key/insert", { wrong: true }),
    { jsonrpc: "2.0", id: 1, result: null },
    ...ids.map(list),
  );
  expect((await daemon.finish()).messages).toEqual(ids.map((id) => ({ jsonrpc: "2.0", id, result: [] })));
});

import fs from "node:fs";
import net from "node:net";
import { dirname, join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { StoreLock } from "../../src/storage/lock.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { systemError } from "../support/simulated-disk.ts";

afterEach(() => vi.restoreAllMocks());

async function acquire(directory) {
  const outcome = await StoreLock.acquire(directory);
  onTestFinished(() => void (outcome instanceof StoreLock ? outcome.release() : outcome?.destroy()));
  return outcome;
}

/** A directory on a file system that refuses sockets with `errno`, and has no links either. */
function withoutSockets(errno, onRefusal = () => {}) {
  const root = scratchDirectory();
  const { listen } = net.Server.prototype;
  const addresses = [];
  vi.spyOn(fs, "symlinkSync").mockImplementation(() => {
    throw systemError("EPERM");
  });
  vi.spyOn(net.Server.prototype, "listen").mockImplementation(function (path, ready) {
    addresses.push(path);
    if (!path.startsWith(root)) return listen.call(this, path, ready);
    onRefusal(path);
    process.nextTick(() => this.emit("error", systemError(errno)));
  });
  fs.mkdirSync(join(root, "store"));
  return { directory: join(root, "store"), addresses };
}

const claimsIn = (directory) => fs.readdirSync(directory).filter((name) => name.includes("-lock-"));

describe.skipIf(process.platform === "win32")("the lock", () => {
  test.each([["EPERM"], ["ENOTSUP"], ["EIO"], ["EIO", (path) => fs.writeFileSync(path, "")]])(
    "moves to a private directory when a socket gets %s",
    async (errno, onRefusal) => {
      const { directory, addresses } = withoutSockets(errno, onRefusal);
      const lock = await acquire(directory);
      expect(fs.statSync(dirname(addresses[1])).mode & 0o077).toBe(0);
      expect(await acquire(directory)).toBeInstanceOf(net.Socket);
      expect([lock.isIntact(), claimsIn(directory).length]).toEqual([true, 1]);
      lock.release();
      expect([claimsIn(directory), fs.existsSync(addresses[1])]).toEqual([[], false]);
    },
  );

  test.each(["ENOSPC", "EROFS", "EACCES"])("stays where it is when a socket gets %s", async (errno) => {
    await expect(acquire(withoutSockets(errno).directory)).rejects.toMatchObject({ details: { errno } });
  });

  test("of a store that was copied with its marker is another lock", async () => {
    const { directory } = withoutSockets("EPERM");
    const lock = await acquire(directory);
    fs.cpSync(directory, `${directory}-copy`, { recursive: true });
    expect(await acquire(`${directory}-copy`)).toBeInstanceOf(StoreLock);
    expect([lock.isIntact(), claimsIn(`${directory}-copy`).length]).toEqual([true, 1]);
  });

  test("is lost with its marker, or with the socket that the marker stands for", async () => {
    const { directory, addresses } = withoutSockets("EPERM");
    for (const pathOf of [() => addresses[1], () => join(directory, claimsIn(directory)[0])]) {
      const lock = await acquire(directory);
      fs.rmSync(pathOf());
      expect(lock.isIntact()).toBe(false);
    }
  });

  test("is reached through its marker by a release that knows only sockets, wherever there are links", async () => {
    const { directory } = withoutSockets("EPERM");
    fs.symlinkSync.mockRestore();
    const lock = await acquire(directory);
    const accepted = new Promise((resolve) => lock.serve(resolve));
    const socket = net.connect(join(directory, claimsIn(directory)[0]));
    expect(await accepted).toBeInstanceOf(net.Socket);
    socket.destroy();
  });

  test.each([
    ["is open to others", { mode: 0o777 }],
    ["belongs to another user", { uid: 54321 }],
    ["is a link", { isDirectory: () => false }],
  ])("does not use a directory that %s", async (_what, difference) => {
    const { directory } = withoutSockets("EPERM");
    const { lstatSync } = fs;
    vi.spyOn(fs, "lstatSync").mockImplementation((path) => Object.assign(lstatSync(path), difference));
    await expect(acquire(directory)).rejects.toThrow("not a directory private to you");
  });

  test.each([
    ["with /proc", true],
    ["without /proc", false],
  ])("of a long path needs no way back into the working directory, %s", async (_how, hasProc) => {
    const directory = join(scratchDirectory(), "x".repeat(200));
    fs.mkdirSync(directory);
    const [barred, { chdir }, { existsSync, accessSync }] = [process.cwd(), process, fs];
    const refusing = (call) => (path, mode) => {
      if (path === barred) throw systemError("EACCES");
      return call(path, mode);
    };
    onTestFinished(() => chdir(barred));
    vi.spyOn(process, "chdir").mockImplementation(refusing(chdir));
    vi.spyOn(fs, "accessSync").mockImplementation(refusing(accessSync));
    vi.spyOn(fs, "existsSync").mockImplementation((path) => existsSync(path) && (hasProc || !path.startsWith("/proc")));
    expect(await acquire(directory)).toBeInstanceOf(StoreLock);
    expect(await acquire(directory)).toBeInstanceOf(net.Socket);
  });
});

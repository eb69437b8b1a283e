import fs from "node:fs";
import net from "node:net";
import { basename, dirname } from "node:path";
import { storeLocked } from "../failures.ts";
import { errnoOf } from "../file-system.ts";

/** A socket address holds 104 bytes on macOS and 108 on Linux. */
const MAX_SOCKET_PATH_BYTES = 100;
const OWN_DESCRIPTORS = "/proc/self/fd";
const PRIVATE = 0o600;
export const OPEN_TO_ALL = 0o666;

export function listen(server: net.Server, path: string, mode = PRIVATE): Promise<void> {
  return new Promise((resolve, reject) => {
    server.on("error", reject);
    const umask = process.umask(0o777 & ~mode);
    try {
      withShortPath(path, (address) => server.listen(address, resolve));
    } finally {
      process.umask(umask);
    }
  });
}

/** A connection to whoever listens for this store at the path, or undefined when nobody does. */
export function connect(directory: string, path: string): Promise<net.Socket | undefined> {
  return new Promise((resolve, reject) => {
    const socket = withShortPath(path, (address) => net.connect(address));
    socket.once("connect", () => resolve(socket));
    socket.on("error", (error) => {
      const errno = errnoOf(error) ?? "";
      if (["ECONNREFUSED", "ECONNRESET", "ENOENT", "ENOTSOCK", "EPIPE"].includes(errno)) resolve(undefined);
      else if (errno === "EAGAIN" || errno === "ETIMEDOUT")
        reject(storeLocked(directory, "it does not answer; resume or end it"));
      else reject(error);
    });
  });
}

/** Binding and connecting are synchronous, so a short way to the socket need only last for the call. */
function withShortPath<Result>(path: string, use: (address: string) => Result): Result {
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return use(path);
  if (!fs.existsSync(OWN_DESCRIPTORS)) return inDirectory(dirname(path), () => use(basename(path)));
  const descriptor = fs.openSync(dirname(path), "r");
  try {
    return use(`${OWN_DESCRIPTORS}/${descriptor}/${basename(path)}`);
  } finally {
    fs.closeSync(descriptor);
  }
}

function inDirectory<Result>(directory: string, call: () => Result): Result {
  const previous = workingDirectory();
  process.chdir(directory);
  try {
    return call();
  } finally {
    process.chdir(previous);
  }
}

/** The root stands in for a directory that is gone, or that we may not enter again, as after `sudo -u`. */
function workingDirectory(): string {
  try {
    const path = fs.realpathSync.native(".");
    fs.accessSync(path, fs.constants.X_OK);
    return path;
  } catch {
    return "/";
  }
}

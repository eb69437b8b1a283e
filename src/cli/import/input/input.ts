import { randomUUID } from "node:crypto";
import { createReadStream, type Stats } from "node:fs";
import { type FileHandle, open, stat, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errnoOf } from "../../../storage/file-system.ts";
import { CommandError, InputError } from "../../terminal/failures.ts";
import { interruption, unlessInterrupted } from "../../terminal/interruption.ts";
import { printDiagnostic } from "../../terminal/output.ts";
import { showProgress } from "../../terminal/progress.ts";

/** Each read waits for another thread, so reads are large. A chunk's records should die young, so chunks are small. */
const READ_BYTES = 512 * 1024;
const CHUNK_BYTES = 64 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission denied",
  EISDIR: "it is a directory",
};

/** Bytes that can be read more than once: a file, or a copy of what came down a pipe. */
export class Input {
  /** What the progress bar calls the pass under way. */
  activity = "Checking";

  /** `-` is standard input. */
  static async open(path: string): Promise<Input> {
    try {
      if (path === "-" && process.stdin.isTTY) await printDiagnostic("Reading standard input. Ctrl-D ends it.");
      const isFile = path !== "-" && (await stat(path)).isFile();
      const isStandardInput = path === "-" || path === "/dev/stdin";
      const handle = isFile ? await open(path) : await spool(isStandardInput ? process.stdin : createReadStream(path));
      return new Input(handle, await handle.stat());
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!code || !syscall) throw error;
      throw new CommandError("IoError", `Cannot read "${path}": ${REASONS[code] ?? code}.`);
    }
  }

  private constructor(
    private readonly handle: FileHandle,
    private readonly opened: Stats,
  ) {}

  async *chunks(): AsyncGenerator<Buffer> {
    for (let position = 0; ; ) {
      interruption.throwIfAborted();
      const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(READ_BYTES), 0, READ_BYTES, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      for (let at = 0; at < bytesRead; at += CHUNK_BYTES)
        yield buffer.subarray(at, Math.min(bytesRead, at + CHUNK_BYTES));
      showProgress(this.activity, position / this.opened.size);
    }
  }

  /** The types were decided from what an earlier pass saw. */
  async checkUnchanged(): Promise<void> {
    const { size, mtimeMs } = await this.handle.stat();
    if (size === this.opened.size && mtimeMs === this.opened.mtimeMs) return;
    throw new InputError("It changed while it was being read. Wait until it is complete.");
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

async function spool(stream: AsyncIterable<Buffer>): Promise<FileHandle> {
  const refuse = (error: unknown): never => {
    const problem = `Could not keep a copy of the input in "${tmpdir()}" (${errnoOf(error)}).`;
    const advice = `Set ${process.platform === "win32" ? "TEMP" : "TMPDIR"} to a place with room.`;
    throw new CommandError("IoError", `${problem} ${advice}`);
  };
  const path = join(tmpdir(), `sectord-import-${randomUUID()}`);
  const handle = await open(path, "wx+", 0o600).catch(refuse);
  try {
    // Without a name it goes when the process does, even one that is killed.
    await unlink(path).catch(refuse);
    const copy = async (): Promise<void> => {
      for await (const chunk of stream) await handle.appendFile(chunk).catch(refuse);
    };
    await unlessInterrupted(copy());
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

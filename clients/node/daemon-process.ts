import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { rmSync } from "node:fs";
import type { Socket } from "node:net";
import { findDaemon, findRuntime } from "./daemon-path.ts";
import { SectordError } from "./errors.ts";
import { AS_RUNTIME, exitIfStartedAsDaemon } from "./host.ts";
import type { OpenOptions } from "./options.ts";

export interface DaemonListener {
  /** One or more whole lines, without the last line break. */
  onLines(lines: string): void;
  onEnd(error: SectordError): void;
}

const STDERR_TAIL_LENGTH = 4000;

function failureToStart(runtime: string, error: Error): SectordError {
  return new SectordError("DaemonNotFound", `Could not start ${runtime} for sectord: ${error.message}`);
}

function spawnDaemon(options: OpenOptions, flags: string[]): ChildProcessWithoutNullStreams {
  exitIfStartedAsDaemon();
  const runtime = findRuntime(options.nodePath);
  const args = [findDaemon(options.daemonPath), "serve", ...flags];
  try {
    return spawn(runtime, args, {
      // The host's debuggers, loaders and certificates would only slow the start.
      env: { ...process.env, ...AS_RUNTIME, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined },
      // Ctrl-C must not reach the daemon before the program has handled it, and Windows must not kill it with the
      // program, amid other windows' writes. It ends with its input anyway.
      detached: true,
      windowsHide: true,
    });
  } catch (error) {
    // Node reports only a few causes by the "error" event, and throws the rest.
    throw failureToStart(runtime, error as Error);
  }
}

/** A child `sectord serve`, as lines in and lines out. */
export class DaemonProcess {
  /** The daemon removes it as it leaves, but one that is killed cannot. */
  temporaryDirectory: string | undefined;
  private readonly child: ChildProcessWithoutNullStreams;
  private partialLine = "";
  private stderrTail = "";
  private isKeepingAlive = true;

  constructor(
    options: OpenOptions,
    flags: string[],
    private readonly listener: DaemonListener,
  ) {
    this.child = spawnDaemon(options, flags);
    this.child.on("error", (error) => listener.onEnd(failureToStart(this.child.spawnfile, error)));
    this.child.on("close", (status, signal) => this.reportEnd(signal ?? `status ${status}`));
    // A start that fails for want of descriptors has no pipes. A broken pipe is followed by "close", which says more.
    this.child.stdin?.on("error", () => {});
    this.child.stdout?.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.stderrTail = (this.stderrTail + text).slice(-STDERR_TAIL_LENGTH);
    });
    // While the daemon runs, its handle alone decides whether this program may exit. Afterwards its last words count.
    for (const pipe of [this.child.stdout, this.child.stderr] as (Socket | undefined)[]) {
      pipe?.unref();
      this.child.on("exit", () => pipe?.ref());
    }
  }

  get processId(): number | undefined {
    return this.child.pid;
  }

  write(text: string): void {
    this.child.stdin?.write(text);
  }

  endInput(): void {
    this.child.stdin?.end();
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  /** Whether the daemon keeps this program from exiting. */
  keepAlive(isWanted: boolean): void {
    if (isWanted === this.isKeepingAlive || this.child.pid === undefined) return;
    this.isKeepingAlive = isWanted;
    if (isWanted) this.child.ref();
    else this.child.unref();
  }

  private receive(text: string): void {
    const end = text.lastIndexOf("\n");
    if (end < 0) {
      this.partialLine += text;
      return;
    }
    const lines = this.partialLine + text.slice(0, end);
    this.partialLine = text.slice(end + 1);
    this.listener.onLines(lines);
  }

  private reportEnd(cause: string): void {
    try {
      if (this.temporaryDirectory) rmSync(this.temporaryDirectory, { recursive: true, force: true });
    } catch {
      // It lies in the system's temporary folder, and the calls that wait must still hear of the end.
    }
    const summary = `The sectord daemon ended (${cause}). A write that had no answer may or may not have been kept.`;
    const tail = this.stderrTail.trim();
    this.listener.onEnd(new SectordError("DaemonEnded", tail ? `${summary} Its last output:\n${tail}` : summary));
  }
}

import { ProtocolError } from "../../protocol/errors.ts";
import type { Directory } from "../storage/directory.ts";
import { DiskFile } from "../storage/disk-file.ts";
import { isFailure } from "../storage/failures.ts";
import { CATALOG_NAME, ENVELOPE_HEADER_BYTES } from "../storage/format.ts";
import type { Log } from "../storage/log.ts";
import { diskIdOfPending } from "./file-names.ts";

/**
 * A read-only store holds no lock, so a writer may be at work beside it. Stamps keep it from reading what that one
 * wrote, and this tells the writer's traces from damage. Make it before the catalog is read.
 */
export class WriterWatch {
  private readonly catalogHeader: string | undefined;
  private readonly pendingNames: string;

  constructor(private readonly directory: Directory) {
    this.catalogHeader = this.readCatalogHeader();
    this.pendingNames = this.listPending();
  }

  /** Throws if a writer may have reused sectors, which takes a new catalog, or has renamed a data file. */
  checkUndisturbed(): void {
    if (this.hasNewCatalog() || this.listPending() !== this.pendingNames) throw this.outdate();
  }

  /** Fails the store if there may be a commit that it has not seen. */
  noticeCommits(log: Log): void {
    try {
      if (this.hasNewCatalog() || log.hasGrown()) this.outdate();
    } catch (error) {
      // Opening the store again reports the trouble to the calls that meet it.
      if (!isFailure(error, "IoError")) throw error;
      this.outdate();
    }
  }

  private outdate(): Error {
    const message = `The store "${this.directory.path}" was changed by another program while it was being read. Read again.`;
    this.directory.syncFailure ??= new ProtocolError("Expired", message);
    return this.directory.syncFailure;
  }

  private hasNewCatalog(): boolean {
    return this.readCatalogHeader() !== this.catalogHeader;
  }

  /** It holds the catalog's checksum. */
  private readCatalogHeader(): string | undefined {
    return new DiskFile(this.directory, CATALOG_NAME).readAndClose(ENVELOPE_HEADER_BYTES)?.toString("latin1");
  }

  private listPending(): string {
    return this.directory.list().filter(diskIdOfPending).sort().join();
  }
}

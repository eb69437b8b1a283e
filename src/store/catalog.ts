import type { FileVersion } from "../files/schema/file-version.ts";
import type { Directory } from "../storage/directory.ts";
import { DiskFile } from "../storage/disk-file.ts";
import { corrupt, foreignFile, outcomeUnknown, tryTidying, unsupportedFormat } from "../storage/failures.ts";
import {
  CATALOG_NAME,
  describeNewerFormat,
  ENVELOPE_HEADER_BYTES,
  isKnownFormat,
  openEnvelope,
  SECTOR_BYTES,
  sealEnvelope,
  startsLike,
} from "../storage/format.ts";
import type { Task } from "../storage/task.ts";
import { type Catalog, type CatalogEntry, parseCatalog } from "./catalog-shape.ts";

export const CATALOG_MAGIC = "sectordC";
export const NEXT_CATALOG_NAME = ".sectord-catalog-next";
const MAX_CATALOG_BYTES = 1024 * 1024 * 1024;
export const RESTORE_ADVICE = "Restore the store from a backup, or remove its directory and build it again.";

export function entryOf({ id, name, settings, counter, trees, damage, sectors }: FileVersion): CatalogEntry {
  const roots = trees.map(({ sector, stamp, count, height }) => ({ sector, stamp, count, height }));
  return { id, diskId: sectors.identity.diskId, name, settings, counter, trees: roots, damage };
}

export interface ReadCatalog {
  catalog: Catalog;
  /** Where one of the two copies is damaged. */
  damagedSector?: number;
}

/** Undefined when there is no catalog. */
export function readCatalog(directory: Directory): ReadCatalog | undefined {
  const bytes = new DiskFile(directory, CATALOG_NAME).readAndClose(MAX_CATALOG_BYTES);
  if (!bytes) return undefined;

  const half = Math.floor(bytes.length / 2);
  const [first, second] = [readCopy(bytes), readCopy(bytes.subarray(half))];
  // A copy that is sound but older has missed a write.
  const catalog = first && (!second || first.checkpoint >= second.checkpoint) ? first : second;
  if (!catalog && isForeign(bytes)) throw foreignFile(CATALOG_NAME);
  if (!catalog) throw corrupt(CATALOG_NAME, 0, "both copies of the list of files are unreadable", RESTORE_ADVICE);
  if (first?.checkpoint !== catalog.checkpoint) return { catalog, damagedSector: 0 };
  const isSecondSound = second?.checkpoint === catalog.checkpoint;
  return { catalog, damagedSector: isSecondSound ? undefined : Math.floor(half / SECTOR_BYTES) };
}

function readCopy(bytes: Buffer): Catalog | undefined {
  const envelope = openEnvelope(bytes, CATALOG_MAGIC);
  if (!envelope) return undefined;
  if (!isKnownFormat(envelope.version)) throw unsupportedFormat(CATALOG_NAME, describeNewerFormat(envelope.version));
  return parseCatalog(envelope.body.toString(), envelope.version);
}

function isForeign(bytes: Buffer): boolean {
  return !startsLike(bytes, CATALOG_MAGIC) && !bytes.includes(CATALOG_MAGIC) && bytes.some((byte) => byte !== 0);
}

/** Answers the size of the file. Throws `IoError` if the old catalog still stands, and `OutcomeUnknown` if either might. */
export function* writeCatalog(directory: Directory, { format, ...catalog }: Catalog): Task<number> {
  const json = JSON.stringify(catalog);
  const length = ENVELOPE_HEADER_BYTES + Buffer.byteLength(json);
  // Two copies that share no sector, because every file depends on this one.
  const copyBytes = Math.ceil(length / SECTOR_BYTES) * SECTOR_BYTES;
  const bytes = Buffer.alloc(2 * copyBytes);
  bytes.write(json, ENVELOPE_HEADER_BYTES);
  sealEnvelope(bytes.subarray(0, length), CATALOG_MAGIC, format);
  bytes.copy(bytes, copyBytes, 0, length);

  const disk = new DiskFile(directory, NEXT_CATALOG_NAME, CATALOG_NAME);
  try {
    disk.create();
    disk.write(bytes, 0, bytes.length, 0);
    yield disk.syncInBackground();
    directory.checkTrusted();
  } catch (error) {
    if (!directory.syncFailure) tryTidying(() => directory.remove(NEXT_CATALOG_NAME));
    throw error;
  } finally {
    disk.abandon();
  }
  try {
    disk.rename(CATALOG_NAME);
    yield directory.syncInBackground(CATALOG_NAME);
    directory.checkTrusted();
  } catch (error) {
    throw outcomeUnknown(directory.noteSyncFailure(CATALOG_NAME, error));
  }
  return bytes.length;
}

import type { DiskFile } from "./disk-file.ts";
import { corrupt, foreignFile, isFailure, unsupportedFormat } from "./failures.ts";
import {
  describeNewerFormat,
  ENVELOPE_HEADER_BYTES,
  isKnownFormat,
  openEnvelope,
  SECTOR_BYTES,
  SECTOR_CHECKSUM,
  sealEnvelope,
  sectorChecksum,
  startsLike,
} from "./format.ts";

export const DATA_FILE_MAGIC = "sectordF";
const STORE_ID = 0;
const DISK_ID = 8;
const BODY_BYTES = 12;
const SAMPLED_SECTORS = 64;

/** Ties a disk file to its store. A file gets a new disk id each time it is rewritten. */
export interface DiskIdentity {
  storeId: number;
  diskId: number;
}

export function writeFileHeader(disk: DiskFile, identity: DiskIdentity): void {
  const header = Buffer.alloc(SECTOR_BYTES);
  header.writeDoubleLE(identity.storeId, ENVELOPE_HEADER_BYTES + STORE_ID);
  header.writeUInt32LE(identity.diskId, ENVELOPE_HEADER_BYTES + DISK_ID);
  sealEnvelope(header, DATA_FILE_MAGIC);
  disk.write(header, 0, SECTOR_BYTES, 0);
}

/** Throws unless the file on disk is the one the store expects under this name. */
export function checkFileHeader(disk: DiskFile, identity: DiskIdentity, advice: string | undefined): void {
  const damage = (problem: string): Error => corrupt(disk.label, 0, problem, advice);
  const stranger = (problem: string): Error => foreignFile(disk.label, problem, advice);
  const header = readFirstSector(disk);
  if (!header) throw damage("it is missing from the store's directory");
  const envelope = openEnvelope(header, DATA_FILE_MAGIC);
  if (!envelope && isForeign(disk, identity.storeId)) throw stranger("is not a sectord file");
  if (envelope && !isKnownFormat(envelope.version)) {
    throw unsupportedFormat(disk.label, describeNewerFormat(envelope.version));
  }
  if (!envelope || envelope.body.length < BODY_BYTES) throw damage("its header is unreadable");
  if (envelope.body.readDoubleLE(STORE_ID) !== identity.storeId) {
    throw stranger("belongs to another store");
  }
  if (envelope.body.readUInt32LE(DISK_ID) !== identity.diskId) {
    throw damage("another file of this store, or an old copy, has taken its place");
  }
}

/** A damaged file may be deleted and a foreign one may not, so a file without a header must show some trace of ours. */
function isForeign(disk: DiskFile, storeId: number): boolean {
  const buffer = Buffer.alloc(SAMPLED_SECTORS * SECTOR_BYTES);
  const sample = buffer.subarray(0, disk.read(buffer, 0, buffer.length, 0));
  if (startsLike(sample, DATA_FILE_MAGIC) || buffer.readDoubleLE(ENVELOPE_HEADER_BYTES + STORE_ID) === storeId) {
    return false;
  }
  for (let address = 0; address + SECTOR_BYTES <= sample.length; address += SECTOR_BYTES) {
    if (sample.readUInt32LE(address + SECTOR_CHECKSUM) === sectorChecksum(sample, address, storeId)) return false;
  }
  return sample.some((byte) => byte !== 0);
}

/** Undefined if the file is missing. */
function readFirstSector(disk: DiskFile): Buffer | undefined {
  const header = Buffer.allocUnsafe(SECTOR_BYTES);
  try {
    return header.subarray(0, disk.read(header, 0, SECTOR_BYTES, 0));
  } catch (error) {
    const errno = isFailure(error, "IoError") ? error.details.errno : undefined;
    if (errno === "ENOENT") return undefined;
    if (errno === "ELOOP" || errno === "EISDIR") throw unsupportedFormat(disk.label, "is a link or a directory");
    throw error;
  }
}

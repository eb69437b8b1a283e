import { crc32 } from "node:zlib";

/** What a catalog says once this release has changed its store. */
export const FORMAT_VERSION = 4;
/** What the witness and the headers of data files still say, since their layout has not changed. */
export const FIRST_FORMAT_VERSION = 1;

export const CATALOG_NAME = ".sectord-catalog";

/** The smallest power of two that holds two of the longest index entries, so that any sector can split. */
export const SECTOR_BYTES = 8192;

/** Where the fields that start every tree sector are. All numbers on disk are little-endian unless they sort. */
export const SECTOR_CHECKSUM = 0;
export const SECTOR_NUMBER = 4;
export const SECTOR_DISK_ID = 8;
export const SECTOR_GENERATION = 12;
export const SECTOR_HEADER_BYTES = 20;

/** The low 32 bits of a generation. A pointer holds its target's stamp, which exposes a stale sector. */
export function stampOf(generation: number): number {
  return generation | 0;
}

/** Seeded with the store's id, so that a sector of another store never passes. */
export function sectorChecksum(bytes: Uint8Array, address: number, storeId: number): number {
  const start = bytes.byteOffset + address + SECTOR_NUMBER;
  return crc32(new Uint8Array(bytes.buffer, start, SECTOR_BYTES - SECTOR_NUMBER), storeId >>> 0);
}

/** A random id. It guards against mix-ups, not attackers, and loading `node:crypto` would slow every start. */
export function randomId(): number {
  return 1 + Math.floor(Math.random() * (Number.MAX_SAFE_INTEGER - 1));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

// An envelope is a magic, a checksum of all that follows it, the format version, the body's length, and the body.
// Later formats keep this layout, so that a newer file can be told from a damaged one.
const ENVELOPE_CHECKSUM = 8;
const ENVELOPE_VERSION = 12;
const ENVELOPE_LENGTH = 16;
export const ENVELOPE_HEADER_BYTES = 20;

export interface Envelope {
  version: number;
  body: Buffer;
}

/** Fills in the envelope around a body that is already in `bytes`, after the header. */
export function sealEnvelope(bytes: Buffer, magic: string, version: number = FIRST_FORMAT_VERSION): void {
  bytes.write(magic, 0, "latin1");
  bytes.writeUInt32LE(version, ENVELOPE_VERSION);
  bytes.writeUInt32LE(bytes.length - ENVELOPE_HEADER_BYTES, ENVELOPE_LENGTH);
  bytes.writeUInt32LE(crc32(bytes.subarray(ENVELOPE_VERSION)), ENVELOPE_CHECKSUM);
}

/** The envelope at the start of `bytes`, or undefined if there is no sound one. */
export function openEnvelope(bytes: Buffer, magic: string): Envelope | undefined {
  if (bytes.length < ENVELOPE_HEADER_BYTES || bytes.toString("latin1", 0, ENVELOPE_CHECKSUM) !== magic)
    return undefined;
  const end = ENVELOPE_HEADER_BYTES + bytes.readUInt32LE(ENVELOPE_LENGTH);
  if (end > bytes.length) return undefined;
  if (crc32(bytes.subarray(ENVELOPE_VERSION, end)) !== bytes.readUInt32LE(ENVELOPE_CHECKSUM)) return undefined;
  return { version: bytes.readUInt32LE(ENVELOPE_VERSION), body: bytes.subarray(ENVELOPE_HEADER_BYTES, end) };
}

/** True also for bytes that end inside the magic. */
export function startsLike(bytes: Buffer, magic: string): boolean {
  return magic.startsWith(bytes.toString("latin1", 0, magic.length));
}

export function isKnownFormat(version: number): boolean {
  return version >= FIRST_FORMAT_VERSION && version <= FORMAT_VERSION;
}

export function describeNewerFormat(version: number): string {
  return `has format version ${version}, and this sectord reads up to version ${FORMAT_VERSION}; upgrade sectord`;
}

// The clients refuse these options themselves, since a daemon that refuses one can only leave.

/** The cache is one buffer, addressed with 31 bits. */
export const MAX_CACHE_MEBIBYTES = 2000;
export const MAX_SNAPSHOT_MEBIBYTES = 2 ** 30;

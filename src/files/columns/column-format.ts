// The first byte of a column says how it is laid out. docs/file-format.md has the rest.

/** The low bits: in a column of integers the width of a code, and in a dictionary that of an entry's end. */
export const WIDTH_BITS = 0x07;
export const IS_DICTIONARY = 0x08;
/** In a column of integers. */
export const HAS_NEGATIVE_BASE = 0x10;
/** In a dictionary. Without either, every row has the code 1. */
export const HAS_CODES = 0x10;
export const HAS_ENTRY_FOR_EACH_ROW = 0x20;
export const HAS_SHAPES = 0x40;

/** The code of a row that has nothing in the column. */
export const ABSENT = 0;
/** An entry's end is stored above these bits, which hold its type. */
export const TYPE_BITS = 3;
export const TYPE_COUNT = 1 << TYPE_BITS;

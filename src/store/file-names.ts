import { invalidParameter } from "../../protocol/errors.ts";
import { limits } from "../../protocol/limits.ts";
import { isAscii } from "../files/unicode/ascii.ts";
import { foldCase, lowerCase } from "../files/unicode/case.ts";
import { normalize } from "../files/unicode/normalization.ts";
import { LETTERS_AND_NUMBERS } from "../files/unicode/tables.ts";

const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/;
const WINDOWS_FORBIDDEN = /[<>:"|?*]|[^ -\uffff]/;

function findProblem(name: string): string | undefined {
  if (name === "") return "must not be empty";
  if (Buffer.byteLength(name) > limits.fileNameBytes) return `must be at most ${limits.fileNameBytes} bytes long`;
  if (/[/\\]/.test(name)) return "must be a plain name, with no path separator";
  if (name.startsWith(".")) return "must not start with a dot";
  if (WINDOWS_FORBIDDEN.test(name)) return 'must have no control character and none of <>:"|?*, which Windows forbids';
  if (/[. ]$/.test(name)) return "must not end with a dot or a space, which Windows drops";
  if (WINDOWS_DEVICE.test(lowerCase(name))) return "must not be the name of a Windows device";
  return undefined;
}

export function isValidFileName(name: string): boolean {
  return findProblem(name) === undefined;
}

/** The same names are refused everywhere, so that any store can be copied to any system. */
export function checkFileName(name: string, field = "file"): void {
  const problem = findProblem(name);
  if (problem) throw invalidParameter(field, problem);
}

/** Equal for names that some file system takes for one. NTFS upper-cases the dotless i too. */
export function collisionKey(name: string): string {
  // Each new name is compared with all others.
  if (isAscii(name)) return foldCase(name);
  return normalize(foldCase(normalize(name, "NFD")).replaceAll("ı", "i"), "NFD");
}

/** For a name that is made from other text: one hyphen for each run of what is no letter, number or underscore. */
export function hyphenated(text: string): string {
  const parts = Array.from(text, (point) => (point === "_" || LETTERS_AND_NUMBERS.occursIn(point) ? point : "-"));
  return parts.join("").replace(/-+/g, "-");
}

/** The first of STEM, STEM-2 and so on that can be used, cut to fit. Only the stem's length and end may be invalid. */
export function freeName(stem: string, isTaken: (name: string) => boolean): string {
  for (let number = 1; ; number++) {
    const name = withSuffix(stem, number === 1 ? "" : `-${number}`);
    if (isValidFileName(name) && !isTaken(name)) return name;
  }
}

/** Whether `freeName` can have made the name from this stem. */
export function isNamedAfter(name: string, stem: string): boolean {
  return ["", ...(name.match(/-\d+$/) ?? [])].some((suffix) => withSuffix(stem, suffix) === name);
}

function withSuffix(stem: string, suffix: string): string {
  return cutName(stem, limits.fileNameBytes - suffix.length) + suffix;
}

export function cutName(name: string, maxBytes: number): string {
  const characters = [...name].slice(0, maxBytes);
  while (Buffer.byteLength(characters.join("")) > maxBytes) characters.pop();
  return characters.join("");
}

const PENDING_PREFIX = ".sectord-pending-";

/** Where a data file is while the catalog is about to gain it or lose it. */
export function pendingName(diskId: number): string {
  return `${PENDING_PREFIX}${diskId}`;
}

export function diskIdOfPending(name: string): number | undefined {
  const digits = name.startsWith(PENDING_PREFIX) ? name.slice(PENDING_PREFIX.length) : "";
  return /^[1-9]\d{0,8}$/.test(digits) ? Number(digits) : undefined;
}

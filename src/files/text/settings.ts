export interface TextSettings {
  kind: "text";
  source: { file: string; fields: string[] };
}

export const TEXT_TREE_NAMES: readonly string[] = ["postings"];

/** For settings read from disk, whose `source` has been checked. */
export function areTextSettings({ source }: TextSettings): boolean {
  return Array.isArray(source.fields);
}

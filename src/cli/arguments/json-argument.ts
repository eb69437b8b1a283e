import { parseExactJson } from "../formats/exact-json.ts";
import { UsageError } from "../terminal/failures.ts";

/** JSON that a person typed. `label` says where. */
export function parseJsonArgument(text: string, label: string): unknown {
  try {
    return parseExactJson(text, (literal) => {
      throw new UsageError(`The number ${literal} in ${label} would be rounded. Write it as a string.`);
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new UsageError(`Bad JSON in ${label}: ${error.message}. In a shell, put it in single quotes.`);
  }
}

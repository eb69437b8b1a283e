import type { fuzzyMethods } from "../../../protocol/methods/fuzzy.ts";
import type { Handlers } from "./handler.ts";

export const fuzzyHandlers: Handlers<keyof typeof fuzzyMethods> = {};

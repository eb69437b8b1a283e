import type { textMethods } from "../../../protocol/methods/text.ts";
import type { Handlers } from "./handler.ts";

export const textHandlers: Handlers<keyof typeof textMethods> = {};

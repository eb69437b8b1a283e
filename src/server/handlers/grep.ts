import type { grepMethods } from "../../../protocol/methods/grep.ts";
import { Grep } from "../../files/grep/grep.ts";
import { Order } from "../../files/query/order.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { answerEntries } from "./entries.ts";
import type { Handlers } from "./handler.ts";

export const grepHandlers: Handlers<keyof typeof grepMethods> = {
  *"vfile/grep"(params, context) {
    const { field, select, include, snapshot } = params;
    const reader = new BlockReader(new RecordFile(context.read(params, "vfile")));
    reader.file.requireJson("vfile/grep");
    const order = new Order(params.orderBy);
    const lines = yield* new Grep(params, reader, order, context.budget).lines(context.files(snapshot));
    // An item must say where it stands in the order, for the next page to start behind it.
    const omit = order.fields.includes(field) ? undefined : field;
    const form = { select: select && [...select, ...order.fields], omit, include, snapshot };
    return yield* answerEntries(form, reader, lines, context);
  },
};

import type { grepMethods } from "../../../protocol/methods/grep.ts";
import { Grep } from "../../files/grep/grep.ts";
import { Order } from "../../files/query/order.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { EntriesAnswer } from "../wire/entries.ts";
import { formOf } from "./entries.ts";
import type { Handlers } from "./handler.ts";
import { isPaged, placeOf, WrittenList } from "./pages.ts";

export const grepHandlers: Handlers<keyof typeof grepMethods> = {
  *"vfile/grep"(params, context) {
    const { field, select, include, snapshot } = params;
    const reader = new BlockReader(new RecordFile(context.read(params, "vfile")));
    reader.file.requireJson("vfile/grep");
    const order = new Order(params.orderBy);
    // An item must say where it stands in the order, for the next page to start behind it.
    const omit = order.fields.includes(field) ? undefined : field;
    const form = { select: select && [...select, ...order.fields], omit, include, snapshot };
    const answer = new EntriesAnswer(reader, context.budget);
    let last: { rid: number; line: number } | undefined;
    const grep = new Grep(params, reader, order, context.budget, {
      *take(lines) {
        last = lines.at(-1) ?? last;
        yield* answer.add(lines, yield* formOf(form, reader, lines, context));
      },
    });
    yield* grep.run(context.files(snapshot));
    if (!isPaged(params)) return answer.finish();
    const after = last && { ...(yield* placeOf(last.rid, reader, order)), line: last.line };
    return new WrittenList(answer.finish(), grep.lineCount, after);
  },
};

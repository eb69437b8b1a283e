// What the handlers of the kinds of file share.

import { type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import type { FileKind, Settings, SettingsOf } from "../../files/schema/settings.ts";
import { resultOf, type Task } from "../../storage/task.ts";
import { createFile, findAcceptable } from "../../store/definitions.ts";
import type { Work } from "../../store/transaction.ts";
import type { CallContext } from "../session/call-context.ts";
import { rememberTerms } from "../session/known-terms.ts";

interface CreateParams {
  file: string;
  ifMissing?: boolean;
  workDoneToken?: number | string;
}

/** For a method that writes only when it must. A batch that has such a call is writing already. */
export function changeFiles<Result>(context: CallContext, work: Work<Result>): Task<Result> {
  return context.call.method === "store/batch" ? resultOf(work(context.transaction)) : context.write(work);
}

export function* create<Kind extends Settings>(
  { file, ifMissing = false, workDoneToken }: CreateParams,
  settings: Kind,
  context: CallContext,
): Task<FileVersion<Kind>> {
  // A window that only opens what exists must not have to wait for another's transaction.
  const version =
    findAcceptable(context.files(), file, settings, ifMissing) ??
    (yield* changeFiles(context, (transaction) => {
      // What the connection knew was of an earlier file of this name.
      if (settings.kind === "vfile" && !transaction.find(file)) rememberTerms(file, undefined, context);
      return createFile(transaction, file, settings, ifMissing, context.progress(workDoneToken, `Building ${file}`));
    }));
  if (settings.kind === "key" || settings.kind === "vfile") context.session.state.attach(file);
  return version as FileVersion<Kind>;
}

export function attach<Kind extends FileKind>(
  file: string,
  kind: Kind,
  context: CallContext,
): FileVersion<SettingsOf<Kind>> {
  const version = ofKind(context.files().get(file), kind);
  context.session.state.attach(file);
  return version;
}

export function detach(file: string, kind: FileKind, context: CallContext): null {
  const files = context.files();
  const { state } = context.session;
  // A file that was deleted while attached can still be detached.
  const version = state.isAttached(file) ? files.find(file) : files.getEvenIfDamaged(file);
  if (version) ofKind(version, kind);
  state.set(file, null);
  return null;
}

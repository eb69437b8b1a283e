import { Type } from "@sinclair/typebox";
import { closedObject, type Method, method, type Notification, TRAITS } from "../method.ts";
import { integer, nothing, text } from "../schemas.ts";

const initializeParams = Type.Object({
  processId: Type.Optional(Type.Integer({ description: "The daemon leaves when this process dies." })),
  rootUri: Type.Optional(Type.String({ description: "A `file:` URI. The default store is `.sectord` under it." })),
  initializationOptions: Type.Optional(
    Type.Object({
      directory: Type.Optional(Type.String({ description: "The store, unless the command line names one." })),
    }),
  ),
  upgradeToken: Type.Optional(
    Type.Union([integer, text], {
      description:
        "If a write has to upgrade the store from an earlier format first, `$/progress` reports on that under this token.",
    }),
  ),
});

const initializeResult = closedObject(
  {
    serverInfo: closedObject({ name: text, version: text }, "ServerInfo"),
    capabilities: Type.Object({}, { additionalProperties: true }),
    directory: Type.String({ description: "The store's absolute path." }),
  },
  "InitializeResult",
);

const initialize: Method<typeof initializeParams, typeof initializeResult> = {
  effect: "lifecycle",
  ...TRAITS.lifecycle,
  params: initializeParams,
  result: initializeResult,
  doc: "Opens the store, creating it when missing. Unknown parameters are ignored.",
};

export const lifecycleMethods = {
  initialize,
  shutdown: method("lifecycle", {}, nothing, {
    doc: "Closes the store. Later requests are refused; send `exit` next.",
  }),
  "rpc.discover": method("lifecycle", {}, Type.Object({}, { additionalProperties: true }), {
    doc: "The OpenRPC document of this protocol.",
  }),
};

const token = Type.Union([integer, text]);

export const notifications = {
  initialized: { sender: "client", params: Type.Object({}), doc: "Optional, and has no effect." },
  exit: {
    sender: "client",
    params: Type.Object({}),
    doc: "Ends the process, with status 0 after `shutdown` and 1 otherwise.",
  },
  "$/cancelRequest": {
    sender: "client",
    params: Type.Object({ id: token }),
    doc: "Stops a waiting or long call, which then answers `RequestCancelled`. A finished call keeps its answer.",
  },
  "$/progress": {
    sender: "daemon",
    params: closedObject({
      token,
      value: closedObject(
        {
          kind: Type.Union([Type.Literal("begin"), Type.Literal("report"), Type.Literal("end")]),
          title: Type.Optional(text),
          cancellable: Type.Optional(Type.Boolean()),
          message: Type.Optional(text),
          percentage: Type.Optional(integer),
        },
        "Progress",
      ),
    }),
    doc: "LSP work-done progress for a call that gave a `workDoneToken`.",
  },
  "store/didChange": {
    sender: "daemon",
    params: closedObject({ watch: integer, files: Type.Array(text) }),
    doc: "Commits changed, created or deleted these watched files. Commits close in time share one notification.",
  },
} satisfies Record<string, Notification>;

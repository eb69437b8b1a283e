import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type CancellationToken,
  createMessageConnection,
  type DataCallback,
  type Disposable,
  type Message,
  type MessageWriter,
  RAL,
  type ResponseMessage,
} from "vscode-jsonrpc";
import type { Outcome } from "./answer-queue.ts";
import { CANCEL } from "./decode.ts";

const RESOLVED = Promise.resolve();
const NOTHING_TO_DISPOSE: Disposable = { dispose: () => {} };

export interface RequestListener {
  /**
   * A notification comes here too, and its answer is dropped. So does a refused message that names a method, with
   * the `ProtocolError` as its `params`. A result of more than `roomBytes` could not be sent.
   */
  onRequest(method: string, params: unknown, token: CancellationToken, number: number, roomBytes?: number): unknown;
}

interface Delivery extends Message {
  id?: number;
  method: string;
  params: unknown;
  roomBytes?: number;
}

class Inbox extends AbstractMessageReader {
  deliver: (message: Delivery) => void = () => {};

  listen(callback: DataCallback): Disposable {
    this.deliver = callback;
    return NOTHING_TO_DISPOSE;
  }
}

class Outbox extends AbstractMessageWriter implements MessageWriter {
  constructor(private readonly onOutcome: (number: number, outcome: Outcome) => void) {
    super();
  }

  write(message: Message): Promise<void> {
    const response = message as ResponseMessage;
    this.onOutcome(response.id as number, response);
    return RESOLVED;
  }

  end(): void {}
}

/** A vscode-jsonrpc connection that takes parsed requests, under numbers, and gives back their outcomes. */
export class Dispatcher {
  private readonly inbox = new Inbox();

  constructor(listener: RequestListener, onOutcome: (number: number, outcome: Outcome) => void) {
    installRuntime();
    let delivery: Delivery;
    // Given the handler's promise, the connection would chain three more to it, for a limit that we do not use.
    const handleMessage = (message: Message, next: (message: Message) => unknown): void => {
      delivery = message as Delivery;
      next(message);
    };
    const options = { messageStrategy: { handleMessage } };
    const connection = createMessageConnection(this.inbox, new Outbox(onOutcome), undefined, options);
    connection.onRequest((method, params, token) =>
      listener.onRequest(method, params, token, delivery.id as number, delivery.roomBytes),
    );
    connection.listen();
  }

  request(id: number, method: string, params: unknown, roomBytes?: number): void {
    this.inbox.deliver({ jsonrpc: "2.0", id, method, params, roomBytes });
  }

  cancel(id: number | undefined): void {
    if (id !== undefined) this.inbox.deliver({ jsonrpc: "2.0", method: CANCEL, params: { id } });
  }
}

/**
 * Has vscode-jsonrpc dispatch each message in a microtask, not in a turn of the event loop of its own.
 * Sessions give way to I/O themselves. This is global to the library, so only the daemon may do it.
 */
function installRuntime(): void {
  const timer: Partial<RAL["timer"]> = {
    setImmediate: (callback) => {
      RESOLVED.then(callback);
      return NOTHING_TO_DISPOSE;
    },
  };
  // With our own reader and writer, a connection uses nothing else of the runtime.
  RAL.install({ timer, console } as unknown as RAL);
}

// One file, filled on demand. Calls that need the same bytes share one transfer.

import { callCore } from "./core.js";
import { DjvuError } from "./error.js";
import * as native from "./native/djvukit.js";
import { BLOCK_BYTES, type Origin, type Pieces } from "./origin.js";

/** A run of bytes on its way. */
export class Transfer {
  /** The offset of the next byte to come. */
  position: number;
  hasEnded = false;
  failure: unknown;
  readonly #users = new Set<() => void>();
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;

  constructor(
    start: number,
    readonly end: number,
  ) {
    this.position = start;
  }

  /** Calls `listener` at each step, until the result is called. A transfer that all have left is stopped. */
  use(listener: () => void): () => void {
    this.#users.add(listener);
    return () => {
      this.#users.delete(listener);
      // A call that has had a part comes straight back for the next; and a last block is not worth a connection.
      setTimeout(() => this.#users.size === 0 && this.end - this.position > BLOCK_BYTES && this.stop());
    };
  }

  stop(): void {
    this.#controller.abort();
  }

  notify(): void {
    for (const listener of [...this.#users]) listener();
  }
}

/** A wait for `transfer` to pass `end`. */
export interface Need {
  transfer: Transfer;
  end: number;
}

export class Download {
  readonly native: native.Download;
  readonly location: URL | undefined;
  readonly #read: Origin["read"];
  readonly #size: number;
  readonly #transfers = new Set<Transfer>();
  #isClosed = false;

  constructor({ size, location, head, read }: Origin) {
    this.native = new native.Download(size);
    this.location = location;
    this.#read = read;
    this.#size = size;
    if (head) {
      const transfer = new Transfer(0, Math.min(head.end, size));
      // Without ranges it could not be resumed, so it runs to its end.
      transfer.use(() => {});
      void this.#run(transfer, head.pieces);
    }
  }

  /** Sees to it that these bytes, which are missing, are on their way. */
  request(start: number, end: number): Need[] {
    const needs: Need[] = [];
    for (let position = start; position < Math.min(end, this.#size); ) {
      const running = [...this.#transfers].filter((transfer) => !transfer.signal.aborted);
      const transfer =
        running.find((other) => other.position <= position && position < other.end) ??
        this.#start(position, end, running);
      position = Math.min(end, transfer.end);
      needs.push({ transfer, end: position });
    }
    return needs;
  }

  #start(start: number, end: number, running: Transfer[]): Transfer {
    const later = running.map((other) => other.position).filter((position) => position > start);
    const transfer = new Transfer(start, Math.min(Math.max(end, start + BLOCK_BYTES), this.#size, ...later));
    void this.#run(transfer, this.#read(start, transfer.end, transfer.signal));
    return transfer;
  }

  async #run(transfer: Transfer, pieces: Pieces): Promise<void> {
    const start = transfer.position;
    this.#transfers.add(transfer);
    try {
      for await (const { offset, bytes } of pieces) {
        if (this.#isClosed) break;
        callCore(() => this.native.insert(offset, bytes));
        if (offset <= transfer.position) transfer.position = Math.max(transfer.position, offset + bytes.length);
        transfer.notify();
      }
      // After a short answer the rest is asked for again, which must not go on for ever.
      if (transfer.position === start) throw new DjvuError("Io", `the bytes from offset ${start} did not arrive`);
    } catch (error) {
      transfer.failure = error;
    }
    this.#transfers.delete(transfer);
    transfer.hasEnded = true;
    transfer.notify();
  }

  close(): void {
    this.#isClosed = true;
    for (const transfer of this.#transfers) transfer.stop();
    this.native.free();
  }
}

/** Waits until the needs are met or, after `patience` milliseconds, until any more of them has arrived. */
export async function arrival(needs: Need[], signal: AbortSignal, patience = Number.POSITIVE_INFINITY): Promise<void> {
  const deadline = performance.now() + patience;
  let wake = (): void => {};
  const listener = (): void => wake();
  const leave = needs.map(({ transfer }) => transfer.use(() => wake()));
  signal.addEventListener("abort", listener);
  try {
    for (;;) {
      signal.throwIfAborted();
      const unmet = needs.filter(({ transfer, end }) => transfer.position < end).map(({ transfer }) => transfer);
      const failed = unmet.find((transfer) => transfer.failure);
      if (failed) throw failed.failure;
      if (unmet.every((transfer) => transfer.hasEnded) || performance.now() > deadline) return;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  } finally {
    signal.removeEventListener("abort", listener);
    for (const call of leave) call();
  }
}

// A run of bytes on its way, and waiting for it.

import { BLOCK_BYTES } from "./origin.js";

/** How long a transfer that nobody wants may take over its last block, which is not worth a new connection. */
const GRACE_MILLISECONDS = 500;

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
    public end: number,
  ) {
    this.position = start;
  }

  /** Whether it brings the whole file. It could not be resumed, so it runs to its end. */
  get isWhole(): boolean {
    return this.end === Number.POSITIVE_INFINITY;
  }

  /** Calls `listener` at each step, until the result is called. A transfer that all have left is stopped. */
  use(listener: () => void): () => void {
    this.#users.add(listener);
    return () => {
      this.#users.delete(listener);
      if (this.hasEnded || this.isWhole) return;
      // A call that has had a part comes straight back for the next.
      const delay = this.end - this.position > BLOCK_BYTES ? 0 : GRACE_MILLISECONDS;
      setTimeout(() => this.#users.size === 0 && !this.isWhole && this.stop(), delay);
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

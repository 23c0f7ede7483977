// One file, filled on demand. Calls that need the same bytes share one transfer.

import { DjvuError } from "./error.js";
import { BLOCK_BYTES, type Origin } from "./origin.js";
import type { Store } from "./store.js";
import { arrival, type Need, Transfer } from "./transfer.js";

export class Download {
  /** Is told the number of new bytes. */
  onBytes: (count: number) => void = () => {};
  readonly #transfers = new Set<Transfer>();

  /** `store` is full if there is no `origin`. A file that `isSmall` is worth fetching whole for a second time. */
  constructor(
    readonly store: Store,
    readonly origin?: Origin,
    private readonly isSmall = false,
  ) {
    store.size ??= origin?.size;
  }

  /** Waits until the server has begun to send it. */
  async open(signal: AbortSignal): Promise<void> {
    while (this.store.size === undefined && this.store.flatGaps(0, 1).length > 0) {
      const transfer = this.#running()[0] ?? this.#start(0, BLOCK_BYTES);
      await arrival([{ transfer, end: transfer.position + 1 }], signal);
    }
  }

  /** Sees to it that these bytes, which are missing, are on their way. */
  request(start: number, wantedEnd: number): Need[] {
    const end = Math.min(wantedEnd, this.store.size ?? wantedEnd);
    const needs: Need[] = [];
    for (let position = start; position < end; ) {
      const transfer =
        this.#running().find((other) => other.position <= position && position < other.end) ??
        this.#start(position, end);
      position = Math.min(end, transfer.end);
      needs.push({ transfer, end: position });
    }
    return needs;
  }

  close(): void {
    for (const transfer of this.#transfers) transfer.stop();
    this.store.clear();
  }

  #running(): Transfer[] {
    return [...this.#transfers].filter((transfer) => !transfer.signal.aborted);
  }

  #start(start: number, end: number): Transfer {
    const { origin, store } = this;
    if (!origin) throw new DjvuError("InvalidInput", "the document is closed");
    const later = this.#running().flatMap(({ position }) => (position > start ? [position] : []));
    const transfer = origin.hasRanges
      ? new Transfer(start, Math.min(Math.max(end, start + BLOCK_BYTES), store.size ?? end, ...later))
      : new Transfer(0, Number.POSITIVE_INFINITY);
    void this.#run(transfer, origin);
    return transfer;
  }

  async #run(transfer: Transfer, origin: Origin): Promise<void> {
    const { position: start, signal } = transfer;
    this.#transfers.add(transfer);
    try {
      for await (const { offset, bytes, isOfWhole } of origin.read(start, transfer.end, signal)) {
        if (signal.aborted) break;
        if (isOfWhole && !transfer.isWhole) this.#widen(transfer);
        this.store.size = origin.size;
        const added = this.store.insert(offset, bytes, origin.hasRanges || this.isSmall);
        if (offset <= transfer.position) transfer.position = Math.max(transfer.position, offset + bytes.length);
        this.onBytes(added);
        transfer.notify();
      }
      this.store.size = origin.size;
      // After a short answer the rest is asked for again, which must not go on for ever.
      if (transfer.position === start && origin.size !== 0) {
        throw new DjvuError("Io", `the bytes from offset ${start} did not arrive`);
      }
    } catch (error) {
      if (!signal.aborted) transfer.failure = error;
    }
    this.#transfers.delete(transfer);
    transfer.hasEnded = true;
    transfer.notify();
  }

  /** The whole file is coming, so that those who wait for other transfers can join this one. */
  #widen(transfer: Transfer): void {
    Object.assign(transfer, { position: 0, end: Number.POSITIVE_INFINITY });
    for (const other of this.#transfers) if (other !== transfer) other.stop();
  }
}

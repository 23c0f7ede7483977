// The bytes of a file that have arrived, and the budget that a document's files share.

interface Run {
  start: number;
  bytes: Uint8Array<ArrayBuffer>;
}

/** WebAssembly reads it through `size`, `flatGaps` and `readInto`. */
export class Store {
  /** Unknown until a server tells it, or has sent all. */
  size: number | undefined;
  readonly #budget: Budget | undefined;
  /** Disjoint, and in order. */
  readonly #runs: Run[] = [];

  constructor(budget?: Budget) {
    this.#budget = budget;
  }

  /** A file that is all there. It keeps `bytes`. */
  static of(bytes: Uint8Array<ArrayBuffer>): Store {
    const store = new Store();
    store.size = bytes.length;
    store.#runs.push({ start: 0, bytes });
    return store;
  }

  /** Copies those of the bytes that are new, and returns their number. */
  insert(offset: number, bytes: Uint8Array, canBeReadAgain: boolean): number {
    let added = 0;
    for (const [start, end] of this.#gaps(
      offset,
      Math.min(offset + bytes.length, this.size ?? Number.POSITIVE_INFINITY),
    )) {
      const run = { start, bytes: new Uint8Array(bytes.subarray(start - offset, end - offset)) };
      this.#runs.splice(this.#firstPast(start), 0, run);
      if (canBeReadAgain) this.#budget?.add(run, () => this.#runs.splice(this.#firstPast(start), 1));
      added += end - start;
    }
    return added;
  }

  flatGaps(start: number, end: number): number[] {
    return this.#gaps(start, end).flat();
  }

  readInto(offset: number, buffer: Uint8Array): void {
    for (const run of this.#within(offset, offset + buffer.length)) {
      const part = run.bytes.subarray(Math.max(offset - run.start, 0), offset + buffer.length - run.start);
      buffer.set(part, Math.max(run.start - offset, 0));
      this.#budget?.touch(run);
    }
  }

  clear(): void {
    this.#runs.length = 0;
  }

  #gaps(start: number, end: number): [start: number, end: number][] {
    const gaps: [number, number][] = [];
    let position = start;
    for (const run of this.#within(start, end)) {
      if (position < run.start) gaps.push([position, run.start]);
      position = run.start + run.bytes.length;
    }
    if (position < end) gaps.push([position, end]);
    return gaps;
  }

  *#within(start: number, end: number): Generator<Run> {
    for (let index = this.#firstPast(start); ; index++) {
      const run = this.#runs[index];
      if (!run || run.start >= end) return;
      yield run;
    }
  }

  /** The index of the first run that ends after `offset`. */
  #firstPast(offset: number): number {
    let [low, high] = [0, this.#runs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const run = this.#runs[middle];
      if (run && run.start + run.bytes.length <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/**
 * Drops the runs that have been unused longest. What has been added or read since a call began stays until that call
 * ends, so that every call gets all its bytes together, however small the budget.
 */
export class Budget {
  /** From the least recently used. */
  readonly #runs = new Map<Run, { usedAt: number; drop(): void }>();
  /** When each call began, from the oldest. */
  readonly #calls = new Set<number>();
  #clock = 0;
  #free: number;

  constructor(bytes: number) {
    this.#free = bytes;
  }

  add(run: Run, drop: () => void): void {
    this.#runs.set(run, { usedAt: this.#clock, drop });
    this.#free -= run.bytes.length;
  }

  touch(run: Run): void {
    const use = this.#runs.get(run);
    if (!use) return;
    use.usedAt = this.#clock;
    this.#runs.delete(run);
    this.#runs.set(run, use);
  }

  /** Begins a call, and returns what ends it. */
  hold(): () => void {
    const began = ++this.#clock;
    this.#calls.add(began);
    return () => {
      this.#calls.delete(began);
      this.#trim();
    };
  }

  clear(): void {
    this.#runs.clear();
  }

  #trim(): void {
    const [oldestCall = Number.POSITIVE_INFINITY] = this.#calls;
    for (const [run, { usedAt, drop }] of this.#runs) {
      if (this.#free >= 0 || usedAt >= oldestCall) return;
      drop();
      this.#runs.delete(run);
      this.#free += run.bytes.length;
    }
  }
}

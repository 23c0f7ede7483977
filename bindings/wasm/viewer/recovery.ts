// What failed for a reason that may pass. All of it is tried again together: on request, on coming online, or in time.

const FIRST_MILLISECONDS = 4000;
const LONGEST_MILLISECONDS = 60_000;

export class Recovery {
  readonly #waiting = new Set<() => void>();
  #timer: number | undefined;
  #delay = FIRST_MILLISECONDS;
  #triedAt = 0;

  constructor(signal: AbortSignal) {
    addEventListener("online", () => this.retry(), { signal });
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
  }

  /** Calls `retry` once, unless `signal` is aborted first. Only what `isUrgent` starts the clock. */
  add(retry: () => void, signal: AbortSignal, isUrgent: boolean): void {
    if (signal.aborted) return;
    this.#waiting.add(retry);
    signal.addEventListener("abort", () => this.#waiting.delete(retry));
    if (!isUrgent || this.#timer !== undefined) return;
    const isSameOutage = this.#triedAt > 0 && performance.now() - this.#triedAt < LONGEST_MILLISECONDS;
    this.#delay = isSameOutage ? Math.min(2 * this.#delay, LONGEST_MILLISECONDS) : FIRST_MILLISECONDS;
    this.#timer = setTimeout(() => this.retry(), this.#delay);
  }

  retry(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#triedAt = performance.now();
    const retries = [...this.#waiting];
    this.#waiting.clear();
    for (const retry of retries) retry();
  }
}

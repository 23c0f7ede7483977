// The requests of one document: how many run at once, how long each may be silent, and when to make the next.

import { pause, unlessAborted } from "./abort.js";
import { whole } from "./core.js";
import { DjvuError } from "./error.js";
import type { OpenOptions } from "./types.js";

/** A browser makes six to a host. More would wait in its queue, where their time runs out. */
const MOST_REQUESTS = 5;
const FIRST_REST_MILLISECONDS = 500;
/** No call waits longer than this for a next try, whatever the server asks. */
const LONGEST_REST_MILLISECONDS = 60_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];

export class NotFound extends DjvuError {}
/** A failure that is worth another try. */
export class Passing extends DjvuError {}
/** A browser does not tell a broken connection from an answer that it refuses. */
export class Unreachable extends Passing {}

export interface Exchange {
  response: Response;
  /** The next part of the body, or `undefined` at its end. */
  next(): Promise<Uint8Array | undefined>;
  /** Must be called, to make room for another request. */
  close(): void;
}

export class Client {
  readonly retries: number;
  readonly #timeout: number;
  readonly #fetch: NonNullable<OpenOptions["fetch"]>;
  readonly #waiting = new Set<() => void>();
  #running = 0;
  /** From `Retry-After`, on the clock of `performance`. */
  #notBefore = 0;

  constructor(options: OpenOptions) {
    const { timeout = 8000, retries = 2, fetch = globalThis.fetch } = options;
    this.retries = whole("retries", retries);
    this.#timeout = whole("timeout", timeout, 1);
    this.#fetch = (url, init) => fetch(url, init);
  }

  /** Each try has more patience than the one before, for the sake of servers that are only slow. */
  async request(url: URL, range: string | undefined, failures: number, signal: AbortSignal): Promise<Exchange> {
    await this.#takeTurn(signal);
    const patience = Math.min(this.#timeout * (failures + 1), 2 ** 31 - 1);
    const controller = new AbortController();
    const abort = (): void => controller.abort(signal.reason);
    signal.addEventListener("abort", abort);
    const close = (): void => {
      signal.removeEventListener("abort", abort);
      controller.abort();
      this.#endTurn();
    };
    const inTime = async <T>(step: Promise<T>): Promise<T> => {
      const silence = `${url}: the server sent nothing for ${patience / 1000} seconds`;
      const timer = setTimeout(() => controller.abort(new Passing("Io", silence)), patience);
      try {
        return await unlessAborted(step, controller.signal);
      } catch (error) {
        controller.signal.throwIfAborted();
        const cause = error instanceof Error ? error.message : error;
        throw new Unreachable("Io", `${url}: the connection failed, or the server does not allow this site (${cause})`);
      } finally {
        clearTimeout(timer);
      }
    };
    try {
      await this.#obeyRetryAfter(url, signal);
      // Chromium's cache would let only one request for a URL run at a time.
      const init: RequestInit = range ? { headers: { Range: `bytes=${range}` }, cache: "no-store" } : {};
      const response = await inTime(this.#fetch(url, { ...init, signal: controller.signal }));
      if (!response.ok && !(range && response.status === 416)) throw this.#refusal(url, response);
      const reader = response.body?.getReader();
      return { response, next: async () => reader && (await inTime(reader.read())).value, close };
    } catch (error) {
      close();
      throw error;
    }
  }

  /** The wait before another try. It varies, so that requests that failed together do not return together. */
  rest(failures: number, signal: AbortSignal): Promise<void> {
    const milliseconds = FIRST_REST_MILLISECONDS * 4 ** (failures - 1) * (1 + Math.random() / 4);
    return pause(Math.min(milliseconds, LONGEST_REST_MILLISECONDS), signal);
  }

  #refusal(url: URL, { status, statusText, headers }: Response): DjvuError {
    const message = `${url}: the server answered ${status} ${statusText}`.trim();
    if (status === 404 || status === 410) return new NotFound("Io", message);
    if (!PASSING_STATUSES.includes(status)) return new DjvuError("Io", message);
    const after = headers.get("Retry-After") ?? "";
    const now = Date.parse(headers.get("Date") ?? "") || Date.now();
    const wait = /^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - now;
    if (wait > 0) this.#notBefore = Math.max(this.#notBefore, performance.now() + wait);
    return new Passing("Io", message);
  }

  async #obeyRetryAfter(url: URL, signal: AbortSignal): Promise<void> {
    for (;;) {
      signal.throwIfAborted();
      const wait = this.#notBefore - performance.now();
      if (wait <= 0) return;
      if (wait > LONGEST_REST_MILLISECONDS) {
        throw new DjvuError("Io", `${url}: the server asks for a pause of ${Math.ceil(wait / 60_000)} minutes`);
      }
      await pause(wait, signal);
    }
  }

  async #takeTurn(signal: AbortSignal): Promise<void> {
    while (this.#running >= MOST_REQUESTS) {
      await unlessAborted(new Promise<void>((wake) => this.#waiting.add(wake)), signal);
    }
    this.#running++;
  }

  #endTurn(): void {
    this.#running--;
    // All are woken, in their order, since some have left.
    for (const wake of this.#waiting) wake();
    this.#waiting.clear();
  }
}

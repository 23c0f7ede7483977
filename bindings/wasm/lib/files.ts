// The files of one document, and the loop that repeats a call until its bytes are there.

import { either, unlessAborted } from "./abort.js";
import { Client, NotFound } from "./client.js";
import { amount, callCore, type MissingRange, NeedsData } from "./core.js";
import { Download } from "./download.js";
import { DjvuError } from "./error.js";
import { beside, HttpFile } from "./http.js";
import { originOfBlob } from "./origin.js";
import { Budget, Store } from "./store.js";
import { arrival } from "./transfer.js";
import type { OpenOptions, Resolver, Source } from "./types.js";

/** WebAssembly reads it through `find` and `lacks`. */
export class Files {
  /** The file that was opened. */
  readonly first: Download;
  /** The others that have been opened, by name. */
  readonly others = new Map<string, Download>();
  /** Is told of a file that was not found at first. */
  onFound: () => void = () => {};
  readonly #resolver: Resolver;
  readonly #client: Client;
  readonly #budget: Budget;
  readonly #closer = new AbortController();
  readonly #opening = new Map<string, Promise<Download | undefined>>();
  readonly #onceAbsent = new Set<string>();
  /** The files that the running call has not found. The next call looks again, since a server may recover. */
  #absent = new Set<string>();

  constructor(source: Source, options: OpenOptions) {
    this.#client = new Client(options);
    this.#budget = new Budget(amount("sourceBytes", options.sourceBytes ?? 64 << 20));
    this.#resolver = options.resolver ?? ((name) => this.#besideFirst(name));
    this.first = this.#downloadOf(source, true);
  }

  find(name: string): Store | undefined {
    return this.others.get(name)?.store;
  }

  lacks(name: string): boolean {
    return this.#absent.has(name);
  }

  /** Repeats `call` until it no longer needs data: see `arrival` for `patience`. */
  async complete<T>(call: () => T, cancel?: AbortSignal, patience?: number): Promise<T> {
    const signal = this.until(cancel);
    const absent = new Set<string>();
    const release = this.#budget.hold();
    try {
      for (;;) {
        signal.throwIfAborted();
        try {
          this.#absent = absent;
          return callCore(call);
        } catch (thrown) {
          if (!(thrown instanceof NeedsData)) throw thrown;
          await this.#fetch(thrown.missing, absent, signal, patience);
        }
      }
    } finally {
      release();
    }
  }

  async #fetch(missing: MissingRange[], absent: Set<string>, signal: AbortSignal, patience?: number): Promise<void> {
    const unopened = missing.flatMap(({ file }) => (file === null || this.others.has(file) ? [] : [file]));
    if (unopened.length > 0) {
      await Promise.all(unopened.map(async (name) => (await this.open(name, signal)) ?? absent.add(name)));
      return;
    }
    const downloadOf = (file: string | null): Download | undefined =>
      file === null ? this.first : this.others.get(file);
    const needs = missing.flatMap(({ file, start, end }) => downloadOf(file)?.request(start, end) ?? []);
    if (needs.length === 0) throw new DjvuError("Damaged", "the document refers to bytes past its end");
    await arrival(needs, signal, patience);
  }

  /** The file of that name beside the first, or `undefined` if there is none just now. */
  async open(name: string, signal: AbortSignal): Promise<Download | undefined> {
    const opening = this.#opening.get(name) ?? this.#resolve(name);
    this.#opening.set(name, opening);
    try {
      const download = await unlessAborted(opening, signal);
      if (!download) throw new NotFound("Io", name);
      await download.open(signal);
      signal.throwIfAborted();
      this.others.set(name, download);
      if (this.#onceAbsent.delete(name)) this.onFound();
      return download;
    } catch (error) {
      if (!signal.aborted && this.#opening.get(name) === opening) this.#opening.delete(name);
      if (!(error instanceof NotFound)) throw error;
      this.#onceAbsent.add(name);
      return undefined;
    }
  }

  async #resolve(name: string): Promise<Download | undefined> {
    const source = await this.#resolver(name);
    return source === undefined ? undefined : this.#downloadOf(source, false);
  }

  #besideFirst(name: string): URL | undefined {
    const index = this.first.origin?.location;
    return index?.pathname.startsWith("/") ? beside(index, name) : undefined;
  }

  #downloadOf(source: Source, isFirst: boolean): Download {
    if (source instanceof Blob) return new Download(new Store(this.#budget), originOfBlob(source));
    // Bytes are copied at once, so that the caller may reuse its buffer.
    if (source instanceof ArrayBuffer) return new Download(Store.of(new Uint8Array(source).slice()));
    if (ArrayBuffer.isView(source)) {
      return new Download(Store.of(new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice()));
    }
    const base = globalThis.document?.baseURI ?? globalThis.location?.href;
    if ((typeof source !== "string" && !(source instanceof URL)) || !URL.canParse(source, base)) {
      throw new DjvuError("InvalidInput", `${source} is neither a URL, a Blob nor bytes`);
    }
    return new Download(new Store(this.#budget), new HttpFile(new URL(source, base), this.#client, isFirst), !isFirst);
  }

  /** A signal that closing aborts too. */
  until(cancel: AbortSignal | undefined): AbortSignal {
    return either(this.#closer.signal, cancel);
  }

  get isClosed(): boolean {
    return this.#closer.signal.aborted;
  }

  checkOpen(): void {
    this.#closer.signal.throwIfAborted();
  }

  close(): void {
    this.#closer.abort(new DjvuError("InvalidInput", "the document is closed"));
    this.first.close();
    for (const opening of this.#opening.values())
      opening.then(
        (download) => download?.close(),
        () => {},
      );
    this.#opening.clear();
    this.others.clear();
    this.#budget.clear();
  }
}

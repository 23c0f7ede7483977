// The files of one document, and the loop that repeats a call until its bytes are there.

import { callCore, type MissingRange, NeedsData } from "./core.js";
import { arrival, Download, type Need } from "./download.js";
import { DjvuError } from "./error.js";
import { beside, NotFound, originOfUrl } from "./http.js";
import * as native from "./native/djvukit.js";
import { type Origin, originOfBlob, originOfBytes } from "./origin.js";
import type { OpenOptions, Source } from "./types.js";

export class Files {
  readonly folder = new native.Folder();
  readonly #options: OpenOptions;
  readonly #closer = new AbortController();
  /** `null` names the file that was opened. */
  readonly #opened = new Map<string | null, Download>();
  readonly #opening = new Map<string, Promise<void>>();

  constructor(options: OpenOptions) {
    this.#options = options;
  }

  async openFirst(source: Source): Promise<native.Download> {
    return (await this.#open(null, source)).native;
  }

  /** Repeats `call` until it no longer needs data: see `arrival` for `patience`. */
  async complete<T>(call: () => T, cancel?: AbortSignal, patience?: number): Promise<T> {
    const signal = AbortSignal.any(cancel ? [cancel, this.#closer.signal] : [this.#closer.signal]);
    for (;;) {
      signal.throwIfAborted();
      try {
        return callCore(call);
      } catch (thrown) {
        if (!(thrown instanceof NeedsData)) throw thrown;
        await this.#fetch(thrown.missing, signal, patience);
      }
    }
  }

  async #fetch(missing: MissingRange[], signal: AbortSignal, patience?: number): Promise<void> {
    const unopened = missing.flatMap(({ file }) => (file === null || this.#opened.has(file) ? [] : [file]));
    if (unopened.length > 0) {
      await unlessAborted(Promise.all(unopened.map((name) => this.#openOnce(name))), signal);
      return;
    }
    const needs: Need[] = missing.flatMap(({ file, start, end }) => this.#opened.get(file)?.request(start, end) ?? []);
    if (needs.length === 0) throw new DjvuError("Damaged", "the document refers to bytes past its end");
    await arrival(needs, signal, patience);
  }

  #openOnce(name: string): Promise<void> {
    const opening = this.#opening.get(name) ?? this.#openNamed(name).finally(() => this.#opening.delete(name));
    this.#opening.set(name, opening);
    return opening;
  }

  async #openNamed(name: string): Promise<void> {
    const index = this.#opened.get(null)?.location;
    const { resolver = () => (index?.pathname.startsWith("/") ? beside(index, name) : undefined) } = this.#options;
    const source = await resolver(name);
    const download = await (source === undefined ? undefined : this.#open(name, source))?.catch((error: unknown) => {
      if (!(error instanceof NotFound)) throw error;
    });
    this.checkOpen();
    if (download) this.folder.add(name, download.native);
    else this.folder.markAbsent(name);
  }

  async #open(name: string | null, source: Source): Promise<Download> {
    const origin = await this.#originOf(source);
    this.checkOpen();
    const download = new Download(origin);
    this.#opened.set(name, download);
    return download;
  }

  #originOf(source: Source): Origin | Promise<Origin> {
    if (source instanceof Blob) return originOfBlob(source);
    if (source instanceof ArrayBuffer || ArrayBuffer.isView(source)) return originOfBytes(source);
    const base = globalThis.document?.baseURI ?? globalThis.location?.href;
    if ((typeof source !== "string" && !(source instanceof URL)) || !URL.canParse(source, base)) {
      throw new DjvuError("InvalidInput", `${source} is neither a URL, a Blob nor bytes`);
    }
    return originOfUrl(new URL(source, base), this.#options.fetch ?? fetch, this.#closer.signal);
  }

  get isClosed(): boolean {
    return this.#closer.signal.aborted;
  }

  checkOpen(): void {
    this.#closer.signal.throwIfAborted();
  }

  close(): void {
    this.#closer.abort(new DjvuError("InvalidInput", "the document is closed"));
    for (const download of this.#opened.values()) download.close();
    this.#opened.clear();
    this.folder.free();
  }
}

export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

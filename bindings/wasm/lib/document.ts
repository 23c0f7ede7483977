import { either } from "./abort.js";
import { amount, callCore, init, whole } from "./core.js";
import { DjvuError } from "./error.js";
import { Files } from "./files.js";
import { blobOf, blobsOf } from "./gather.js";
import { fileNameOf } from "./http.js";
import * as native from "./native/djvukit.js";
import { Page } from "./page.js";
import { convert } from "./pdf-client.js";
import type {
  CallOptions,
  Converted,
  DocumentKind,
  Hit,
  OpenOptions,
  Outline,
  PdfOptions,
  Progress,
  ProgressOptions,
  Query,
  SearchOptions,
  Source,
  Warning,
} from "./types.js";

/** How many pages a search has on their way at once. */
const SEARCH_AHEAD = 4;
/** How long a search may keep the thread before other events get a turn. */
const SEARCH_MILLISECONDS = 30;

/** An open document. A call that returns a promise fetches the bytes that it needs. */
export class Document {
  /** How it is stored. */
  declare readonly kind: DocumentKind;
  /** The number of pages, lost ones included. It is at least 1. */
  declare readonly pageCount: number;
  /** The damage that opening worked around. */
  declare readonly warnings: Warning[];
  readonly #core: native.Document;
  readonly #files: Files;
  readonly #limits: Float64Array;

  private constructor(core: native.Document, files: Files, limits: Float64Array) {
    this.#core = core;
    this.#files = files;
    this.#limits = limits;
    files.onFound = () => core.clearCache();
    Object.assign(this, JSON.parse(core.describe()));
  }

  /** Opens a document, reading only its directory. */
  static async open(source: Source, options: OpenOptions = {}): Promise<Document> {
    const { signal, onProgress } = options;
    const { pagePixels = 2 ** 30, decodeBytes = 512 << 20, decodeWork = 2 ** 31 } = options.limits ?? {};
    const cacheBytes = amount("cacheBytes", options.cacheBytes ?? 128 << 20);
    const limits = Float64Array.from(Object.entries({ pagePixels, decodeBytes, decodeWork }), (limit) =>
      amount(...limit),
    );
    await init();
    const files = new Files(source, options);
    const { first } = files;
    let done = 0;
    first.onBytes = (count) => {
      done += count;
      onProgress?.({ done, total: first.store.size ?? null });
    };
    try {
      await first.open(files.until(signal));
      const core = await files.complete(() => new native.Document(first.store, files, cacheBytes, limits), signal);
      return new Document(core, files, limits);
    } catch (error) {
      files.close();
      throw error;
    } finally {
      first.onBytes = () => {};
    }
  }

  /** The name of the file that was opened. It is empty for a source that has none. */
  get fileName(): string {
    const { blob, location } = this.#files.first.origin ?? {};
    return blob instanceof File ? blob.name : location ? fileNameOf(location) : "";
  }

  /** The size of the file that was opened, or `null` until a server that states none has sent all. */
  get fileSize(): number | null {
    return this.#files.first.store.size ?? null;
  }

  /** A page, counting from 0. This reads its header and no image data. */
  async page(index: number, options?: CallOptions): Promise<Page> {
    return new Page(this, await this.read((core) => core.page(whole("index", index)), options));
  }

  /** The id by which links name a page. `null` past the end. */
  pageId(index: number): string | null {
    return this.now((core) => core.pageId(whole("index", index))) ?? null;
  }

  /** The label of a page, such as `iv`, if it has one. */
  pageLabel(index: number): string | null {
    return this.now((core) => core.pageLabel(whole("index", index))) ?? null;
  }

  /** The page that a target such as `#iv` or `#+1` leads to, from a link on `fromPage`. */
  resolveLink(target: string, fromPage?: number): number | null {
    const from = fromPage === undefined ? undefined : whole("fromPage", fromPage);
    return this.now((core) => core.resolveLink(String(target), from)) ?? null;
  }

  /** Its title, author and so on. By custom, keys are those of BibTeX (`author`) or of PDF (`Title`). */
  metadata(options?: CallOptions): Promise<Record<string, string>> {
    return this.read((core) => core.metadata(), options);
  }

  /** Its table of contents, which is empty if it has none. */
  outline(options?: CallOptions): Promise<Outline> {
    return this.read((core) => core.outline(), options);
  }

  /** The hits in page order. A page that cannot be read goes to `onError`, if given, and the search goes on. */
  async *search(query: Query, options: SearchOptions = {}): AsyncGenerator<Hit, void> {
    const from = whole("from", options.from ?? 0, 0, this.pageCount - 1);
    const finished = new AbortController();
    const signal = either(finished.signal, options.signal);
    const hitsOn = async (index: number): Promise<Hit[]> =>
      (await this.page(index, { signal })).search(query, { signal });
    const ahead: Promise<Hit[] | { error: unknown }>[] = [];
    let rested = performance.now();
    try {
      for (let next = 0; next < this.pageCount || ahead.length > 0; ) {
        while (next < this.pageCount && ahead.length < SEARCH_AHEAD) {
          ahead.push(hitsOn((from + next++) % this.pageCount).catch((error: unknown) => ({ error })));
        }
        const result = (await ahead.shift()) ?? [];
        if (performance.now() - rested > SEARCH_MILLISECONDS) {
          await new Promise((resolve) => setTimeout(resolve));
          rested = performance.now();
        }
        signal.throwIfAborted();
        this.#files.checkOpen();
        if (Array.isArray(result)) yield* result;
        else if (result.error instanceof DjvuError) options.onError?.(result.error);
        else throw result.error;
      }
    } finally {
      finished.abort();
    }
  }

  /** Its files as they are stored: the one that was opened, and then those beside it that can be found. */
  async files(options: ProgressOptions = {}): Promise<File[]> {
    const { first, others } = await this.#gather(options.signal, options.onProgress);
    const named: [string, Blob][] = [[this.fileName || "document.djvu", first], ...others];
    return named.map(([name, blob]) => new File([blob], name, { type: "image/vnd.djvu" }));
  }

  /**
   * Converts it to a PDF that keeps its text, links and outline. This fetches the whole document, loads a second
   * module and, where it can, runs that in a worker.
   */
  async toPdf(options: PdfOptions = {}): Promise<Converted> {
    const { onProgress, wasm } = options;
    const wanted = options.pages ?? Array.from({ length: this.pageCount }, (_, index) => index);
    const pages = Uint32Array.from(wanted, (index) => whole("a page", index, 0, this.pageCount - 1));
    const quality = options.quality === undefined ? undefined : whole("quality", options.quality, 1, 100);
    const blobs = await this.#gather(options.signal, (progress) => onProgress?.({ stage: "reading", ...progress }));
    const base = globalThis.document?.baseURI ?? globalThis.location?.href;
    const located = typeof wasm === "string" || wasm instanceof URL ? new URL(wasm, base).href : wasm;
    let done = 0;
    const report = (): void => onProgress?.({ stage: "converting", done: done++, total: pages.length });
    report();
    const order = {
      ...blobs,
      limits: this.#limits,
      pages,
      layer: String(options.layer ?? "color"),
      quality,
      wasm: located,
    };
    return convert(order, this.#files.until(options.signal), report);
  }

  async #gather(
    cancel?: AbortSignal,
    onProgress?: (progress: Progress) => void,
  ): Promise<{ first: Blob; others: Map<string, Blob> }> {
    const files = this.#files;
    const finished = new AbortController();
    const signal = either(finished.signal, files.until(cancel));
    const listed: string[] = JSON.parse(this.now((core) => core.files()));
    try {
      signal.throwIfAborted();
      const first = await blobOf(files, null, files.first, signal, listed.length === 0 ? onProgress : undefined);
      const others = await blobsOf(files, listed, signal, onProgress);
      if (this.kind === "single-page" || others.size < listed.length) await this.#openIncludes(signal);
      const unlisted = [...files.others.keys()].filter((name) => !others.has(name));
      return { first, others: new Map([...others, ...(await blobsOf(files, unlisted, signal))]) };
    } finally {
      finished.abort();
    }
  }

  /** A file may go by another name than the directory lists. Reading a page's annotations opens all that it uses. */
  async #openIncludes(signal: AbortSignal): Promise<void> {
    for (let index = 0; index < this.pageCount; index++) {
      await this.complete((core) => core.annotations(index), { signal }).catch((error: unknown) => {
        if (!(error instanceof DjvuError) || error.kind === "Io" || signal.aborted) throw error;
      });
    }
  }

  /** Frees its memory and stops its downloads. Calls on it and on its pages then fail. */
  close(): void {
    if (this.#files.isClosed) return;
    this.#files.close();
    try {
      this.#core.clearCache();
      this.#core.free();
    } catch {
      // A call that ran out of memory has left it borrowed for good.
    }
  }

  /** @internal */
  now<T>(call: (core: native.Document) => T): T {
    this.#files.checkOpen();
    return callCore(() => call(this.#core));
  }

  /** @internal */
  complete<T>(call: (core: native.Document) => T, options?: CallOptions, patience?: number): Promise<T> {
    return this.#files.complete(() => call(this.#core), options?.signal, patience);
  }

  /** @internal */
  async read<T>(call: (core: native.Document) => string, options?: CallOptions): Promise<T> {
    return JSON.parse(await this.complete(call, options));
  }
}

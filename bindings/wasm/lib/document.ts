import { amount, callCore, init, whole } from "./core.js";
import { DjvuError } from "./error.js";
import { Files, unlessAborted } from "./files.js";
import * as native from "./native/djvukit.js";
import { Page } from "./page.js";
import type { CallOptions, DocumentKind, Hit, OpenOptions, Outline, Query, Source, Warning } from "./types.js";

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

  private constructor(core: native.Document, files: Files) {
    this.#core = core;
    this.#files = files;
    Object.assign(this, JSON.parse(core.describe()));
  }

  /** Opens a document, reading only its directory. */
  static async open(source: Source, options: OpenOptions = {}): Promise<Document> {
    const { signal, cacheBytes = 128 << 20 } = options;
    const { pagePixels = 2 ** 30, decodeBytes = 512 << 20, decodeWork = 2 ** 31 } = options.limits ?? {};
    const budgets = [
      amount("cacheBytes", cacheBytes),
      amount("pagePixels", pagePixels),
      amount("decodeBytes", decodeBytes),
      amount("decodeWork", decodeWork),
    ] as const;
    await init();
    const files = new Files(options);
    try {
      const file = await unlessAborted(files.openFirst(source), signal);
      return new Document(
        await files.complete(() => new native.Document(file, files.folder, ...budgets), signal),
        files,
      );
    } catch (error) {
      files.close();
      throw error;
    }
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
  async *search(
    query: Query,
    options: CallOptions & { onError?: (error: DjvuError) => void } = {},
  ): AsyncGenerator<Hit, void> {
    const finished = new AbortController();
    const signal = AbortSignal.any(options.signal ? [options.signal, finished.signal] : [finished.signal]);
    const hitsOn = async (index: number): Promise<Hit[]> =>
      (await this.page(index, { signal })).search(query, { signal });
    const ahead: Promise<Hit[] | { error: unknown }>[] = [];
    let rested = performance.now();
    try {
      for (let next = 0; next < this.pageCount || ahead.length > 0; ) {
        while (next < this.pageCount && ahead.length < SEARCH_AHEAD) {
          ahead.push(hitsOn(next++).catch((error: unknown) => ({ error })));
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

  /** Frees its memory and stops its downloads. Calls on it and on its pages then fail. */
  close(): void {
    if (this.#files.isClosed) return;
    this.#files.close();
    this.#core.free();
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

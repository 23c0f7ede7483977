// Reading a file from a server, by ranges if it allows.

import { type Client, type Exchange, NotFound, Passing, Unreachable } from "./client.js";
import { DjvuError } from "./error.js";
import type { Origin, Piece } from "./origin.js";

/** What tells a file from a later version of it. */
interface Version {
  etag: string | undefined;
  modified: string | undefined;
}

export class HttpFile implements Origin {
  size: number | undefined;
  hasRanges = true;
  location: URL;
  readonly #url: URL;
  readonly #client: Client;
  readonly #isFirstFile: boolean;
  /** Unknown until the server has answered with the file. */
  #version: Version | undefined;
  #asksForRanges = true;

  /** If the first file of a document is a web page, the decoder says so. Any other counts as not found. */
  constructor(url: URL, client: Client, isFirstFile: boolean) {
    this.location = url;
    this.#url = url;
    this.#client = client;
    this.#isFirstFile = isFirstFile;
  }

  /** After a passing failure it goes on from where it was. Only tries that get no further count against it. */
  async *read(start: number, wantedEnd: number, signal: AbortSignal): AsyncGenerator<Piece> {
    let [reached, end, failures, wasUnreachable] = [start, wantedEnd, 0, false];
    for (;;) {
      // A browser may refuse a compressed answer to a request for a range, so the last try at opening does without.
      const isLastResort = !this.#version && wasUnreachable && failures >= this.#client.retries;
      const range = this.#asksForRanges && !isLastResort ? rangeOf(reached, end) : undefined;
      try {
        const exchange = await this.#client.request(this.#url, range, failures, signal);
        try {
          if (range && !(await this.#isUsable(exchange))) {
            this.#asksForRanges = false;
            continue;
          }
          for await (const piece of this.#pieces(exchange)) {
            const passed = piece.offset + piece.bytes.length;
            if (piece.isOfWhole) end = Number.POSITIVE_INFINITY;
            if (passed > reached) [reached, failures] = [passed, 0];
            yield piece;
          }
          return;
        } finally {
          exchange.close();
        }
      } catch (error) {
        if (!(error instanceof Passing)) throw error;
        if (this.#version && reached >= Math.min(end, this.size ?? end)) return;
        wasUnreachable = error instanceof Unreachable;
        const owesPlainTry = !this.#version && wasUnreachable && range !== undefined;
        if (++failures > this.#client.retries && !owesPlainTry) throw error;
        await this.#client.rest(failures, signal);
      }
    }
  }

  /** A range is of no use if it is one of compressed bytes, or if its place or the file's size is untold. */
  async #isUsable(exchange: Exchange): Promise<boolean> {
    const { response } = exchange;
    if (response.status !== 206) return true;
    const range = contentRange(response);
    if (!range || (range.size ?? this.size) === undefined || isCompressed(response)) return false;
    if (this.#version || response.type !== "cors") return true;
    // Another origin's Content-Encoding is hidden, and shows only in the length of the body.
    const parts: Uint8Array[] = [];
    for (let part = await exchange.next(); part; part = await exchange.next()) parts.push(part);
    exchange.next = async () => parts.shift();
    return parts.reduce((sum, part) => sum + part.length, 0) === range.end - range.start;
  }

  async *#pieces({ response, next }: Exchange): AsyncGenerator<Piece> {
    if (response.status === 416) return this.#accept(response, 0);
    const isOfWhole = response.status !== 206;
    let offset = isOfWhole ? 0 : (contentRange(response)?.start ?? 0);
    let bytes = await next();
    if (offset === 0 && isWebPage(response, bytes) && (this.#version || !this.#isFirstFile)) {
      throw new NotFound("Io", `${this.#url}: the server sent a web page in place of the document`);
    }
    this.#accept(response, sizeOf(response));
    if (isOfWhole) this.hasRanges = false;
    for (; bytes; bytes = await next()) {
      yield { offset, bytes, isOfWhole };
      offset += bytes.length;
    }
    if (!isOfWhole) return;
    this.size ??= offset;
    if (offset < this.size) throw new Passing("Io", `${this.#url}: the server sent only a part of the file`);
  }

  /** Learns which file this is, or checks that it is still the same. */
  #accept(response: Response, size: number | undefined): void {
    const version = versionOf(response);
    const first = this.#version ?? version;
    if (differ(size, this.size) || differ(version.etag, first.etag) || differ(version.modified, first.modified)) {
      throw new DjvuError("Io", `${this.#url}: the file changed while it was being read; open it again`);
    }
    if (!this.#version) this.location = new URL(response.url || this.#url);
    this.#version = first;
    this.size ??= size;
  }
}

function differ<T>(one: T | undefined, other: T | undefined): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

function rangeOf(start: number, end: number): string {
  return `${start}-${Number.isFinite(end) ? end - 1 : ""}`;
}

function contentRange(response: Response): { start: number; end: number; size: number | undefined } | undefined {
  const [, first, last, size] =
    /^bytes (\d+)-(\d+)\/(?:(\d+)|\*)$/i.exec(response.headers.get("Content-Range") ?? "") ?? [];
  return first ? { start: Number(first), end: Number(last) + 1, size: size ? Number(size) : undefined } : undefined;
}

function isCompressed({ headers }: Response): boolean {
  return (headers.get("Content-Encoding") ?? "identity").toLowerCase() !== "identity";
}

/** The size of the whole file, if the headers can be relied on for it. */
function sizeOf(response: Response): number | undefined {
  if (response.status === 206) return contentRange(response)?.size;
  // Another origin's Content-Length may be that of compressed bytes.
  const length = response.headers.get("Content-Length");
  return length && response.type !== "cors" && !isCompressed(response) ? Number(length) : undefined;
}

/** A server that compresses marks the same file's ETag as weak, or adds the name of the coding to it. */
function versionOf({ headers }: Response): Version {
  const etag = headers.get("ETag")?.replace(/^W\/|-(gzip|br|zstd)(?="$)/g, "");
  return { etag, modified: headers.get("Last-Modified") ?? undefined };
}

/** Markup, or an error in plain text or JSON. The type alone does not tell: some servers call every file text. */
function isWebPage({ headers }: Response, bytes: Uint8Array | undefined): boolean {
  const start = new TextDecoder().decode(bytes?.subarray(0, 256));
  const mayBeDjvu = start.includes("\0") || "AT&TFORM".startsWith(start.slice(0, 8));
  return /^\s*</.test(start) || (!mayBeDjvu && /^text\/|json/.test(headers.get("Content-Type") ?? ""));
}

/**
 * The file of that name beside `index`, with the same query string, which may hold a token.
 * In a name, `%80` to `%FF` stand for bytes that are not UTF-8.
 */
export function beside(index: URL, name: string): URL {
  return new URL(encodeURIComponent(name).replace(/%25([89A-F][0-9A-F])/g, "%$1") + index.search, index);
}

export function fileNameOf(url: URL): string {
  const name = url.pathname.startsWith("/") ? (url.pathname.split("/").at(-1) ?? "") : "";
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

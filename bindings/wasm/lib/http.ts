// Reading a file from a server, by ranges if it allows.

import { DjvuError } from "./error.js";
import { BLOCK_BYTES, type Origin, originOfBytes, type Piece } from "./origin.js";
import type { OpenOptions } from "./types.js";

type Fetch = NonNullable<OpenOptions["fetch"]>;

export class NotFound extends DjvuError {}
class Unreachable extends DjvuError {}

/** `closed` ends the first response, which may be the whole file. */
export async function originOfUrl(url: URL, fetch: Fetch, closed: AbortSignal): Promise<Origin> {
  // Browsers refuse a compressed answer to a request for a range, and some servers store their files compressed.
  const first = await request(url, fetch, closed, `0-${BLOCK_BYTES - 1}`).catch((error: unknown) => {
    if (error instanceof Unreachable) return request(url, fetch, closed);
    throw error;
  });
  const location = new URL(first.url || url);
  if (first.status === 416) return originOfBytes(new Uint8Array());

  const size = sizeOf(first);
  if (size === undefined) {
    const response = first.status === 206 ? await request(url, fetch, closed) : first;
    const bytes = await response.arrayBuffer().catch((error) => failed(url, error, closed));
    return { ...originOfBytes(bytes), location };
  }

  async function* read(start: number, end: number, signal: AbortSignal): AsyncGenerator<Piece> {
    const response = await request(url, fetch, signal, `${start}-${end - 1}`);
    if (response.status === 416 || (sizeOf(response) ?? size) !== size || versionOf(response) !== versionOf(first)) {
      throw new DjvuError("Io", `${url} changed while it was being read`);
    }
    yield* pieces(url, response, signal);
  }
  const head = { end: first.status === 206 ? BLOCK_BYTES : size, pieces: pieces(url, first, closed) };
  return { size, location, head, read };
}

async function request(url: URL, fetch: Fetch, signal: AbortSignal, range?: string): Promise<Response> {
  // Chromium's cache would let only one request for a URL run at a time.
  const init: RequestInit = range ? { signal, headers: { Range: `bytes=${range}` }, cache: "no-store" } : { signal };
  const response = await fetch(url, init).catch((error) => failed(url, error, signal));
  if (response.ok || (range && response.status === 416)) return response;
  const Failure = response.status === 404 || response.status === 410 ? NotFound : DjvuError;
  throw new Failure("Io", `${url}: the server answered ${response.status} ${response.statusText}`.trim());
}

function failed(url: URL, error: unknown, signal: AbortSignal): never {
  signal.throwIfAborted();
  const cause = error instanceof Error ? error.message : error;
  throw new Unreachable("Io", `${url}: the connection failed, or the server does not allow this site (${cause})`);
}

function contentRange(response: Response): { start: number; size: number } | undefined {
  const match = /^bytes (\d+)-\d+\/(\d+)$/i.exec(response.headers.get("Content-Range") ?? "");
  return match ? { start: Number(match[1]), size: Number(match[2]) } : undefined;
}

/** The size of the whole file, if the headers can be relied on for it. */
function sizeOf(response: Response): number | undefined {
  if (response.status === 206) return contentRange(response)?.size;
  // Another origin's Content-Encoding is hidden, so its Content-Length may be that of compressed bytes.
  const length = response.headers.get("Content-Length");
  return length && response.type !== "cors" && !response.headers.has("Content-Encoding") ? Number(length) : undefined;
}

/** Not the ETag, which may differ between the machines that serve one URL. */
function versionOf(response: Response): string | null {
  return response.headers.get("Last-Modified");
}

async function* pieces(url: URL, response: Response, signal: AbortSignal): AsyncGenerator<Piece> {
  let offset = response.status === 206 ? (contentRange(response)?.start ?? 0) : 0;
  const reader = response.body?.getReader();
  while (reader) {
    const { value: bytes } = await reader.read().catch((error) => failed(url, error, signal));
    if (!bytes) return;
    yield { offset, bytes };
    offset += bytes.length;
  }
}

/** The file of that name beside `index`. In a name, `%80` to `%FF` stand for bytes that are not UTF-8. */
export function beside(index: URL, name: string): URL {
  return new URL(encodeURIComponent(name).replace(/%25([89A-F][0-9A-F])/g, "%$1"), index);
}

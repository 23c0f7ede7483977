// Where a file's bytes come from.

import { DjvuError } from "./error.js";

/** The least that is read at a time: fewer round trips repay the bytes that come too early. */
export const BLOCK_BYTES = 32 << 10;

export interface Piece {
  offset: number;
  bytes: Uint8Array;
}

export type Pieces = AsyncIterable<Piece> | Iterable<Piece>;

export interface Origin {
  size: number;
  /** The URL, after redirects. */
  location?: URL;
  /** The bytes from the start of the file that come without being asked for. */
  head?: { end: number; pieces: Pieces };
  read(start: number, end: number, signal: AbortSignal): Pieces;
}

/** The bytes are all handed over at once, so that the caller may reuse its buffer. */
export function originOfBytes(source: ArrayBuffer | ArrayBufferView): Origin {
  const isView = ArrayBuffer.isView(source);
  const bytes = isView ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength) : new Uint8Array(source);
  return { size: bytes.length, head: { end: bytes.length, pieces: [{ offset: 0, bytes }] }, read: () => [] };
}

export function originOfBlob(blob: Blob): Origin {
  async function* read(start: number, end: number): AsyncGenerator<Piece> {
    const slice = blob.slice(start, end);
    const buffer = await slice.arrayBuffer().catch((error: Error) => {
      throw new DjvuError("Io", `the file cannot be read; it may have been moved or changed (${error.name})`);
    });
    yield { offset: start, bytes: new Uint8Array(buffer) };
  }
  return { size: blob.size, read };
}

// Where a file's bytes come from.

import { DjvuError } from "./error.js";

/** The least that is read at a time: fewer round trips repay the bytes that come too early. */
export const BLOCK_BYTES = 32 << 10;

export interface Piece {
  offset: number;
  bytes: Uint8Array;
  /** Whether the whole file is coming, whatever was asked for. */
  isOfWhole?: boolean;
}

export interface Origin {
  /** A server tells it with the first piece, or by the last. */
  readonly size: number | undefined;
  /** Whether a part can be read without the rest. */
  readonly hasRanges: boolean;
  /** The URL, after redirects. */
  readonly location?: URL;
  /** The file, if it is at hand. */
  readonly blob?: Blob;
  read(start: number, end: number, signal: AbortSignal): AsyncIterable<Piece>;
}

export function originOfBlob(blob: Blob): Origin {
  async function* read(start: number, end: number): AsyncGenerator<Piece> {
    yield { offset: start, bytes: await bytesOf(blob.slice(start, end)) };
  }
  return { size: blob.size, hasRanges: true, blob, read };
}

export async function bytesOf(blob: Blob): Promise<Uint8Array<ArrayBuffer>> {
  const buffer = await blob.arrayBuffer().catch((error: Error) => {
    throw new DjvuError("Io", `the file cannot be read; it may have been moved or changed (${error.name})`);
  });
  return new Uint8Array(buffer);
}

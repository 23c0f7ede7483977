// Reading all of a document, to save or to convert it.

import { NeedsData } from "./core.js";
import type { Download } from "./download.js";
import type { Files } from "./files.js";
import type { Progress } from "./types.js";

/** Each part becomes a `Blob`, which a browser may keep on disk, so that a large file is never all in memory. */
const PART_BYTES = 2 << 20;
const FILES_AT_ONCE = 4;

/** `name` is `null` for the file that was opened. Progress is in bytes. */
export async function blobOf(
  files: Files,
  name: string | null,
  { store, origin }: Download,
  signal: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Blob> {
  if (origin?.blob) return origin.blob;
  const parts: Blob[] = [];
  for (let start = 0; store.size === undefined || start < store.size; start += PART_BYTES) {
    const part = (): Blob => {
      const end = Math.min(start + PART_BYTES, store.size ?? Number.POSITIVE_INFINITY);
      const [first, ...rest] = store.flatGaps(start, end);
      onProgress?.({ done: first ?? end, total: store.size ?? null });
      if (first !== undefined) throw new NeedsData([{ file: name, start: first, end: rest.at(-1) ?? end }]);
      const bytes = new Uint8Array(Math.max(end - start, 0));
      store.readInto(start, bytes);
      return new Blob([bytes]);
    };
    parts.push(await files.complete(part, signal, 100));
  }
  return new Blob(parts);
}

/** Those of the named files that exist, in that order. Progress is in files. */
export async function blobsOf(
  files: Files,
  names: string[],
  signal: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Map<string, Blob>> {
  const found = new Map<string, Blob>();
  const queue = names.values();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const name of queue) {
      const download = await files.open(name, signal);
      if (download) found.set(name, await blobOf(files, name, download, signal));
      onProgress?.({ done: ++done, total: names.length });
    }
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return new Map(
    names.flatMap((name): [string, Blob][] => {
      const blob = found.get(name);
      return blob ? [[name, blob]] : [];
    }),
  );
}

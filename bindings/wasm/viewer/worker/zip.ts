// A ZIP archive without compression, which DjVu files would not gain from.

import { DjvuError } from "djvukit";

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});
const VERSION = 20;
const UTF8_NAMES = 1 << 11;
/** The first of January 1980, where the format's calendar begins. */
const DATE = 0x21;

type Field = [bytes: 2 | 4, value: number];

export async function zip(files: File[], name: string): Promise<File> {
  const [entries, directory]: [BlobPart[], BlobPart[]] = [[], []];
  let offset = 0;
  for (const file of files) {
    const path = new TextEncoder().encode(file.name);
    const crc = crc32(new Uint8Array(await file.arrayBuffer()));
    const [method, time, extra] = [0, 0, 0];
    const facts = [
      ...shorts(VERSION, UTF8_NAMES, method, time, DATE),
      ...longs(crc, file.size, file.size),
      ...shorts(path.length, extra),
    ];
    const header = record([...longs(0x04034b50), ...facts]);
    entries.push(header, path, file);
    directory.push(
      record([...longs(0x02014b50), ...shorts(VERSION), ...facts, ...shorts(0, 0, 0), ...longs(0, offset)]),
      path,
    );
    offset += header.length + path.length + file.size;
  }
  const listing = new Blob(directory);
  const end = record([
    ...longs(0x06054b50),
    ...shorts(0, 0, files.length, files.length),
    ...longs(listing.size, offset),
    ...shorts(0),
  ]);
  return new File([...entries, listing, end], name, { type: "application/zip" });
}

function shorts(...values: number[]): Field[] {
  return values.map((value) => [2, value]);
}

function longs(...values: number[]): Field[] {
  return values.map((value) => [4, value]);
}

function record(fields: Field[]): Uint8Array<ArrayBuffer> {
  const bytes = fields.flatMap(([length, value]) => {
    if (value >= 256 ** length) throw new DjvuError("LimitExceeded", "the document is too large for a ZIP file");
    return Array.from({ length }, (_, index) => (value >>> (8 * index)) & 0xff);
  });
  return Uint8Array.from(bytes);
}

function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 0xff] ?? 0);
  return ~crc >>> 0;
}

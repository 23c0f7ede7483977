import { DjvuError, Document } from "djvukit";
import type { Input } from "./protocol.js";

export async function openInput(input: Input): Promise<[Document, name: string]> {
  return typeof input === "string" ? [await Document.open(input), nameOf(new URL(input))] : openFiles(input);
}

function nameOf(url: URL): string {
  const name = url.pathname.split("/").at(-1) || url.host;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Copying between file systems changes the letter case and the normal form of names. */
function fold(name: string): string {
  return name.toLowerCase().normalize();
}

/** Of several files, opens the index of an indirect document if there is one, and else the first document. */
async function openFiles(files: File[]): Promise<[Document, string]> {
  const exact = new Map(files.map((file) => [file.name, file]));
  const loose = new Map(files.map((file) => [fold(file.name), file]));
  const resolver = (name: string): File | undefined => exact.get(name) ?? loose.get(fold(name));
  let first: File | undefined;
  let failure: unknown;
  for (const file of files) {
    try {
      const document = await Document.open(file, { resolver });
      if (document.kind === "indirect") {
        if (files.length > 1) return [document, file.name];
        throw new DjvuError("InvalidInput", "this is only the index of a document: choose all its files together");
      }
      document.close();
      first ??= file;
    } catch (error) {
      failure ??= error;
    }
  }
  if (!first) throw failure;
  return [await Document.open(first, { resolver }), first.name];
}

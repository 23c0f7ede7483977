import { DjvuError, Document, type Progress } from "djvukit";
import type { Input } from "./protocol.js";

export function openInput(input: Input, onProgress: (progress: Progress) => void): Promise<Document> {
  return typeof input === "string" ? Document.open(input, { onProgress }) : openFiles(input);
}

/** Copying between file systems changes the letter case and the normal form of names. */
function fold(name: string): string {
  return name.toLowerCase().normalize();
}

/** Of several files, opens the index of an indirect document if there is one, and else the first document. */
async function openFiles(files: File[]): Promise<Document> {
  const exact = new Map(files.map((file) => [file.name, file]));
  const loose = new Map(files.map((file) => [fold(file.name), file]));
  const resolver = (name: string): File | undefined => exact.get(name) ?? loose.get(fold(name));
  let failure: unknown;
  const documents = new Set<File>();
  // An index is nearly always among the smallest.
  for (const file of files.toSorted((a, b) => a.size - b.size)) {
    try {
      const document = await Document.open(file, { resolver });
      if (document.kind === "indirect") {
        if (files.length > 1) return document;
        throw new DjvuError(
          "InvalidInput",
          "this is only the index of a document: choose all its files together, or drop its folder",
        );
      }
      document.close();
      documents.add(file);
    } catch (error) {
      failure ??= error;
    }
  }
  const first = files.find((file) => documents.has(file));
  if (!first) throw failure;
  return Document.open(first, { resolver });
}

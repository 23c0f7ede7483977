// What the page and its worker say to each other.

import type {
  Annotations,
  Converted,
  Progress as Counted,
  DocumentKind,
  ErrorKind,
  Hit,
  Outline,
  PageText,
  PdfProgress,
  Query,
  Rendered,
  Size,
  View,
  Warning,
} from "djvukit";

/** A URL, or the files that the reader chose: one, or all those of an indirect document. */
export type Input = string | File[];

export interface BookInfo {
  name: string;
  kind: DocumentKind;
  labels: (string | null)[];
  warnings: Warning[];
}

export interface PageInfo {
  size: Size;
  dpi: number;
}

export interface Searched {
  /** The number of pages that could not be read, and whether they may be another time. */
  unread: number;
  mayPass: boolean;
  hasText: boolean;
}

export interface Calls {
  open: { input: Input; result: BookInfo; progress: Counted };
  fileSize: { input: null; result: number | null };
  metadata: { input: null; result: Record<string, string> };
  outline: { input: null; result: Outline };
  page: { input: number; result: PageInfo };
  text: { input: number; result: PageText };
  annotations: { input: number; result: Annotations };
  thumbnail: { input: { index: number; size: Size }; result: ImageData };
  render: { input: { index: number; view: View; wantsPartial: boolean }; result: Rendered; progress: Rendered };
  search: { input: { query: Query; from: number }; result: Searched; progress: Hit | Pick<Searched, "unread"> };
  /** The document's file, or an archive of them if there are several. */
  download: { input: null; result: File; progress: Counted };
  pdf: { input: null; result: Converted; progress: PdfProgress };
}

export type Method = keyof Calls;
export type Progress<M extends Method> = Calls[M] extends { progress: infer Value } ? Value : never;

/** The worker starts waiting calls in this order. */
export const Priority = { visible: 0, overlay: 1, nearby: 2, sidebar: 3 } as const;
export type Priority = (typeof Priority)[keyof typeof Priority];

export interface Call<M extends Method = Method> {
  id: number;
  method: M;
  input: Calls[M]["input"];
  priority: Priority;
}

export type Request = Call | { abort: number };

export interface Failure {
  kind: ErrorKind;
  message: string;
}

export type Reply = { id: number } & ({ result: unknown } | { progress: unknown } | { failure: Failure });

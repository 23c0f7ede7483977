// What the page and its worker say to each other.

import type { Annotations, ErrorKind, Hit, Outline, PageText, Rendered, Size, View, Warning } from "djvukit";

/** A URL, or the files that the reader chose: one, or all those of an indirect document. */
export type Input = string | File[];

export interface BookInfo {
  name: string;
  labels: (string | null)[];
  warnings: Warning[];
}

export interface PageInfo {
  size: Size;
  dpi: number;
}

export interface Calls {
  open: { input: Input; result: BookInfo };
  metadata: { input: null; result: Record<string, string> };
  outline: { input: null; result: Outline };
  page: { input: number; result: PageInfo };
  text: { input: number; result: PageText };
  annotations: { input: number; result: Annotations };
  thumbnail: { input: { index: number; size: Size }; result: ImageData };
  render: { input: { index: number; view: View; wantsPartial: boolean }; result: Rendered; progress: Rendered };
  /** The result is the number of pages that could not be read. */
  search: { input: string; result: number; progress: Hit };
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

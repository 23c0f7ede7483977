// A server on loopback for the viewer, the module and the documents, with the habits of real ones.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { folder } from "./fixtures.js";

/**
 * How documents are served; it is the first part of their path. `capped` sends less than was asked for, `hidden`
 * does not let other origins see Content-Range, and `starred` tells the size in it only for the first range. `zipped`
 * compresses each range, and `stored` sends ranges of a compressed file.
 */
export const MODES = ["ranges", "whole", "chunked", "gzip", "capped", "hidden", "starred", "zipped", "stored"] as const;
export type Mode = (typeof MODES)[number];

/**
 * What goes wrong with a request: no answer, a web page, JSON, a status, or a body that stalls or breaks off after so
 * many bytes.
 */
export type Fault =
  | "silence"
  | "html"
  | "json"
  | { status: number; retryAfter?: string }
  | { stallAfter: number }
  | { dropAfter: number };

export interface Request {
  name: string;
  query: string;
  range: string | undefined;
  /** On the clock of `performance`. */
  time: number;
}

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export class Server {
  origin = "";
  /** The requests for documents, the number of their bytes sent, and the requests that are still unanswered. */
  log: Request[] = [];
  bytesSent = 0;
  silent = 0;
  /** The requests that the browser gave up, as it does when a slow test holds an answer back for too long. */
  cutOff = 0;
  fault: ((request: Request) => Fault | undefined) | undefined;
  etag = '"1"';
  lastModified = new Date(0);
  #heldFrom = Number.POSITIVE_INFINITY;
  #held: (() => void)[] = [];
  readonly #server = createServer((request, response) => {
    this.#answer(request, response).catch(() => response.writeHead(404).end());
  });

  async start(): Promise<void> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }

  url(name: string, mode: Mode = "ranges"): string {
    return `${this.origin}/${mode}/${name}`;
  }

  get requests(): string[] {
    return this.log.map(({ name }) => name);
  }

  /** The next requests meet these faults, one each. */
  failNext(...faults: Fault[]): void {
    this.fault = () => faults.shift();
  }

  /** Keeps back the bytes from this offset on, as a slow line would, until `release`. */
  hold(offset: number): void {
    this.#heldFrom = offset;
  }

  release(): void {
    this.#heldFrom = Number.POSITIVE_INFINITY;
    for (const resume of this.#held.splice(0)) resume();
  }

  reset(): void {
    this.release();
    Object.assign(this, { log: [], bytesSent: 0, cutOff: 0, fault: undefined });
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? "", this.origin);
    const [, first = "", ...rest] = url.pathname.split("/").map(decodeURIComponent);
    const mode = MODES.find((name) => name === first);
    const path = mode ? join(folder, ...rest) : join(first, rest.join("/") || "index.html");
    const bytes = await readFile(path);
    response.setHeader("Content-Type", TYPES[extname(path)] ?? "image/vnd.djvu");
    response.setHeader("Access-Control-Allow-Origin", "*");
    if (!mode) return void response.end(bytes);

    const entry = { name: rest.join("/"), query: url.search, range: request.headers.range, time: performance.now() };
    this.log.push(entry);
    response.on("close", () => !response.writableEnded && this.log.includes(entry) && this.cutOff++);
    const fault = this.fault?.(entry);
    if (fault === "silence") {
      this.silent++;
      return void response.on("close", () => this.silent--);
    }
    if (fault === "html") return void response.setHeader("Content-Type", "text/html").end("\n<!doctype html>Sign in");
    if (fault === "json") return void response.setHeader("Content-Type", "application/json").end('{"error":"busy"}');
    if (fault && "status" in fault) {
      return void response.writeHead(fault.status, fault.retryAfter ? { "Retry-After": fault.retryAfter } : {}).end();
    }
    response.setHeader("Last-Modified", this.lastModified.toUTCString()).setHeader("ETag", this.etag);
    response.setHeader("Cache-Control", "no-store");
    if (mode !== "hidden") response.setHeader("Access-Control-Expose-Headers", "Content-Range");
    const { body, offset } = answerOf(mode, bytes, entry.range, response);
    if (mode !== "chunked") response.setHeader("Content-Length", body.length);
    response.flushHeaders();
    const length = fault && ("stallAfter" in fault ? fault.stallAfter : fault.dropAfter);
    await this.#send(response, body.subarray(0, length), offset);
    if (length === undefined || length >= body.length) response.end();
    else if (fault && "dropAfter" in fault) response.socket?.end();
  }

  async #send(response: ServerResponse, body: Buffer, offset: number): Promise<void> {
    let sent = 0;
    while (sent < body.length) {
      const end = Math.min(body.length, this.#heldFrom - offset);
      if (end <= sent) await new Promise<void>((resume) => this.#held.push(resume));
      else {
        response.write(body.subarray(sent, end));
        this.bytesSent += end - sent;
        sent = end;
      }
    }
  }
}

/** Sets the status and the headers that `mode` calls for. */
function answerOf(
  mode: Mode,
  file: Buffer,
  range: string | undefined,
  response: ServerResponse,
): { body: Buffer; offset: number } {
  const bytes = mode === "gzip" || mode === "stored" ? gzipSync(file) : file;
  if (bytes !== file) response.setHeader("Content-Encoding", "gzip");
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
  if (!first || ["whole", "chunked", "gzip"].includes(mode)) return { body: bytes, offset: 0 };
  const start = Number(first);
  const end = Math.min(
    last ? Number(last) + 1 : bytes.length,
    mode === "capped" ? start + 3000 : bytes.length,
    bytes.length,
  );
  response.statusCode = start < bytes.length ? 206 : 416;
  const size = mode === "starred" && start > 0 ? "*" : bytes.length;
  if (start < bytes.length) response.setHeader("Content-Range", `bytes ${start}-${end - 1}/${size}`);
  if (mode === "zipped") response.setHeader("Content-Encoding", "gzip");
  const part = bytes.subarray(start, end);
  return { body: mode === "zipped" ? gzipSync(part) : part, offset: start };
}

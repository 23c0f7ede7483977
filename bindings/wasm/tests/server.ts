// A server on loopback for the viewer, the module and the documents, with the habits of real ones.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { folder } from "./fixtures.js";

/**
 * How documents are served; it is the first part of their path. `capped` sends less than was asked for, and `hidden`
 * does not let other origins see Content-Range.
 */
export const MODES = ["ranges", "whole", "chunked", "gzip", "capped", "hidden"] as const;
export type Mode = (typeof MODES)[number];

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export class Server {
  origin = "";
  /** The paths of the documents asked for, and the number of their bytes sent. */
  requests: string[] = [];
  bytesSent = 0;
  /** A status to answer every request for a document with. */
  failure: number | undefined;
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
    Object.assign(this, { requests: [], bytesSent: 0, failure: undefined });
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [, first = "", ...rest] = new URL(request.url ?? "", this.origin).pathname.split("/").map(decodeURIComponent);
    const mode = MODES.find((name) => name === first);
    const path = mode ? join(folder, ...rest) : join(first, rest.join("/") || "index.html");
    const bytes = await readFile(path);
    response.setHeader("Content-Type", TYPES[extname(path)] ?? "image/vnd.djvu");
    if (!mode) return void response.end(bytes);

    this.requests.push(rest.join("/"));
    response.setHeader("Access-Control-Allow-Origin", "*").setHeader("Last-Modified", this.lastModified.toUTCString());
    if (mode !== "hidden") response.setHeader("Access-Control-Expose-Headers", "Content-Range");
    if (this.failure) return void response.writeHead(this.failure).end();
    if (mode === "gzip") return this.#send(response.setHeader("Content-Encoding", "gzip"), gzipSync(bytes), 0);
    if (mode === "chunked") return void response.writeHead(200).end(bytes);

    const range = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
    if (!range || mode === "whole") return this.#send(response, bytes, 0);
    const start = Number(range[1]);
    if (start >= bytes.length) return void response.writeHead(416).end();
    const end = Math.min(Number(range[2]) + 1, bytes.length, mode === "capped" ? start + 3000 : bytes.length);
    response.statusCode = 206;
    response.setHeader("Content-Range", `bytes ${start}-${end - 1}/${bytes.length}`);
    await this.#send(response, bytes.subarray(start, end), start);
  }

  async #send(response: ServerResponse, body: Buffer, offset: number): Promise<void> {
    response.setHeader("Content-Length", body.length).flushHeaders();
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
    response.end();
  }
}

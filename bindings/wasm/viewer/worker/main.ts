// The worker that holds one document and does all its decoding.

import { DjvuError, type Document, type Page } from "djvukit";
import { openInput } from "./open.js";
import type { Call, Calls, Failure, Method, Progress, Reply, Request } from "./protocol.js";
import { zip } from "./zip.js";

interface Context<M extends Method> {
  signal: AbortSignal;
  report(progress: Progress<M>): void;
}

type Handlers = { [M in Method]: (input: Calls[M]["input"], context: Context<M>) => Promise<Calls[M]["result"]> };

let book: Document;

function pageAt(index: number, signal: AbortSignal): Promise<Page> {
  return book.page(index, { signal });
}

const handlers: Handlers = {
  async open(input, { report }) {
    book = await openInput(input, report);
    const labels = Array.from({ length: book.pageCount }, (_, index) => book.pageLabel(index));
    return { name: book.fileName || "document", kind: book.kind, labels, warnings: book.warnings };
  },
  fileSize: async () => book.fileSize,
  metadata: (_, { signal }) => book.metadata({ signal }),
  outline: (_, { signal }) => book.outline({ signal }),
  page: (index, { signal }) => pageAt(index, signal).then(({ size, dpi }) => ({ size, dpi })),
  text: async (index, { signal }) => (await pageAt(index, signal)).text({ signal }),
  annotations: async (index, { signal }) => (await pageAt(index, signal)).annotations({ signal }),
  thumbnail: async ({ index, size }, { signal }) => (await pageAt(index, signal)).thumbnail(size, { signal }),
  render: async ({ index, view, wantsPartial }, { signal, report }) =>
    (await pageAt(index, signal)).render(view, { signal, onPartial: wantsPartial ? report : undefined }),
  async search({ query, from }, { signal, report }) {
    const errors: DjvuError[] = [];
    let hasHits = false;
    const onError = (error: DjvuError): void => report({ unread: errors.push(error) });
    for await (const hit of book.search(query, { signal, from, onError })) {
      hasHits = true;
      report(hit);
    }
    const mayPass = errors.some(({ kind }) => kind === "Io" || book.kind === "indirect");
    return { unread: errors.length, mayPass, hasText: hasHits || errors.length > 0 || (await hasText(signal)) };
  },
  async download(_, { signal, report }) {
    const files = await book.files({ signal, onProgress: report });
    const [first] = files;
    return first && files.length === 1 ? first : zip(files, `${first?.name.replace(/\.djvu?$/i, "")}.zip`);
  },
  pdf: (_, { signal, report }) => book.toPdf({ signal, onProgress: report }),
};

async function hasText(signal: AbortSignal): Promise<boolean> {
  for (let index = 0; index < book.pageCount; index++) {
    if ((await (await pageAt(index, signal)).text({ signal })).plain !== "") return true;
  }
  return false;
}

const waiting = new Map<number, Call>();
const running = new Map<number, AbortController>();

// One call starts for each turn of the event loop, so that one that is no longer wanted can be dropped unstarted.
const turns = new MessageChannel();
turns.port1.onmessage = () => {
  if (waiting.size === 0) return;
  const next = [...waiting.values()].reduce((best, call) => (call.priority < best.priority ? call : best));
  waiting.delete(next.id);
  void run(next);
  if (waiting.size > 0) turns.port2.postMessage(null);
};

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if ("abort" in data) {
    waiting.delete(data.abort);
    running.get(data.abort)?.abort();
  } else {
    waiting.set(data.id, data);
    if (waiting.size === 1) turns.port2.postMessage(null);
  }
};

async function run<M extends Method>({ id, method, input }: Call<M>): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const report = (progress: unknown): void => send({ id, progress }, progress);
    const result = await handlers[method](input, { signal: controller.signal, report });
    send({ id, result }, result);
  } catch (error) {
    send({ id, failure: failureOf(error) });
  }
  running.delete(id);
}

/** Pixels are handed over, not copied. */
function send(reply: Reply, value?: unknown): void {
  const image = value instanceof Object && "image" in value ? value.image : value;
  self.postMessage(reply, { transfer: image instanceof ImageData ? [image.data.buffer] : [] });
}

function failureOf(error: unknown): Failure {
  return error instanceof DjvuError
    ? { kind: error.kind, message: error.message }
    : { kind: "Io", message: `${error}` };
}

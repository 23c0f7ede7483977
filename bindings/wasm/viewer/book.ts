// A document, as seen from outside its worker.

import type { BookInfo, Calls, Failure, Input, Method, Progress, Reply, Request } from "./worker/protocol.js";
import { Priority } from "./worker/protocol.js";

export interface CallOptions<M extends Method> {
  /** A call that is aborted never settles: whoever asked has gone. */
  signal?: AbortSignal;
  priority?: Priority;
  onProgress?: (progress: Progress<M>) => void;
}

export class Book {
  /** Where it came from, unless it is a local file. */
  readonly url: string | undefined;
  info: BookInfo = { name: "", labels: [], warnings: [] };
  readonly #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  readonly #listeners = new Map<number, (reply: Reply) => void>();
  readonly #input: Input;
  #nextId = 0;

  constructor(input: Input) {
    this.#input = input;
    this.url = typeof input === "string" ? input : undefined;
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#listeners.get(data.id)?.(data);
    this.#worker.onerror = () => {
      const failure: Failure = { kind: "Io", message: "the decoder could not be started" };
      for (const [id, listener] of this.#listeners) listener({ id, failure });
    };
  }

  async open(): Promise<void> {
    this.info = await this.call("open", this.#input);
  }

  get pageCount(): number {
    return this.info.labels.length;
  }

  /** The page's label, or else its number. */
  label(index: number): string {
    return this.info.labels[index] ?? String(index + 1);
  }

  /** Rejects with a `Failure`. */
  call<M extends Method>(
    method: M,
    input: Calls[M]["input"],
    options: CallOptions<M> = {},
  ): Promise<Calls[M]["result"]> {
    const { signal, priority = Priority.visible, onProgress } = options;
    const id = this.#nextId++;
    const abort = (): void => {
      this.#listeners.delete(id);
      this.#post({ abort: id });
    };
    return new Promise((resolve, reject) => {
      if (signal?.aborted) return;
      signal?.addEventListener("abort", abort);
      this.#listeners.set(id, (reply) => {
        if ("progress" in reply) return onProgress?.(reply.progress as Progress<M>);
        this.#listeners.delete(id);
        signal?.removeEventListener("abort", abort);
        if ("failure" in reply) reject(reply.failure);
        else resolve(reply.result as Calls[M]["result"]);
      });
      this.#post({ id, method, input, priority });
    });
  }

  #post(request: Request): void {
    this.#worker.postMessage(request);
  }

  close(): void {
    this.#listeners.clear();
    this.#worker.terminate();
  }
}

/** A message of the library as a sentence. */
export function sentence({ message }: { message: string }): string {
  const cause = message.replace(/^page \d+: /, "");
  return `${cause.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;
}

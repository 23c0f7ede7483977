// A document, as seen from outside its worker.

import type { Progress as Opened } from "djvukit";
import { Recovery } from "./recovery.js";
import type { BookInfo, Calls, Failure, Input, Method, Progress, Reply, Request } from "./worker/protocol.js";
import { Priority } from "./worker/protocol.js";

export interface CallOptions<M extends Method> {
  /** A call that is aborted never settles: whoever asked has gone. */
  signal?: AbortSignal;
  priority?: Priority;
  onProgress?: (progress: Progress<M>) => void;
}

export interface PersistOptions<M extends Method> extends CallOptions<M> {
  signal: AbortSignal;
  onResult(result: Calls[M]["result"]): void;
  /** If the failure `mayPass`, the call is made again at the next recovery. */
  onFailure(failure: Failure, mayPass: boolean): void;
}

/** What tells a book from others, in the history and in storage. */
export function keyOf(input: Input): string {
  if (typeof input === "string") return input;
  const [name = ""] = input.map((file) => file.name).sort();
  return `${name}/${input.reduce((sum, file) => sum + file.size, 0)}`;
}

export class Book {
  readonly key: string;
  /** Where it came from, unless it is a local file. */
  readonly url: string | undefined;
  info: BookInfo = { name: "", kind: "bundled", labels: [], warnings: [] };
  readonly #closer = new AbortController();
  readonly recovery = new Recovery(this.#closer.signal);
  readonly #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  readonly #listeners = new Map<number, (reply: Reply) => void>();
  readonly #input: Input;
  #nextId = 0;

  constructor(input: Input) {
    this.#input = input;
    this.key = keyOf(input);
    this.url = typeof input === "string" ? input : undefined;
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#listeners.get(data.id)?.(data);
    this.#worker.onerror = () => {
      const failure: Failure = { kind: "Io", message: "the decoder could not be started" };
      for (const [id, listener] of this.#listeners) listener({ id, failure });
    };
  }

  async open(onProgress: (progress: Opened) => void): Promise<void> {
    this.info = await this.call("open", this.#input, { onProgress });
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

  /** As `call`, for what is wanted as long as `signal` lasts. */
  persist<M extends Method>(method: M, input: Calls[M]["input"], options: PersistOptions<M>): void {
    const again = (): void => this.persist(method, input, options);
    this.call(method, input, options).then(options.onResult, (failure: Failure) =>
      options.onFailure(failure, this.retryLater(failure, again, options.signal)),
    );
  }

  /** Returns whether the failure may pass. A file that a server did not find counts as damage, and may be back. */
  retryLater({ kind }: Pick<Failure, "kind">, retry: () => void, signal: AbortSignal): boolean {
    const mayPass = kind === "Io" || (kind === "Damaged" && this.url !== undefined && this.info.kind === "indirect");
    if (mayPass) this.recovery.add(retry, signal, kind === "Io" && this.url !== undefined);
    return mayPass;
  }

  #post(request: Request): void {
    this.#worker.postMessage(request);
  }

  close(): void {
    this.#closer.abort();
    this.#listeners.clear();
    this.#worker.terminate();
  }
}

/** A message of the library as a sentence, without the page or the address that it begins with. */
export function sentence({ message }: { message: string }): string {
  const cause = message.replace(/^(page \d+|https?:\/\/\S+): /, "");
  return `${cause.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;
}

import type { ErrorKind } from "./types.js";

/** Any failure of this module. Its message names the page (counting from 1) and the chunk. */
export class DjvuError extends Error {
  override readonly name = "DjvuError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    /** The index of the page at fault. */
    readonly page: number | null = null,
    /** The id of the chunk at fault, such as `Sjbz`. */
    readonly chunk: string | null = null,
  ) {
    super(message);
  }
}

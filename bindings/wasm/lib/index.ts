export { init } from "./core.js";
export { Document } from "./document.js";
export { DjvuError } from "./error.js";
export { Page } from "./page.js";
export type * from "./types.js";

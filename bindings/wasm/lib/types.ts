// Pages count from 0, rows from the top, and boxes are in pixels of the page as displayed.

import type { DjvuError } from "./error.js";

/** A URL, which is read by ranges where the server allows; a `File` or `Blob`; or bytes. */
export type Source = string | URL | Blob | ArrayBuffer | ArrayBufferView;

/** Finds a file of an indirect document by its name, which is never a path. `undefined` means there is none. */
export type Resolver = (name: string) => Source | undefined | Promise<Source | undefined>;

export interface CallOptions {
  /** Ends the call, and the downloads that no other call needs. */
  signal?: AbortSignal;
}

/** How far a call has got. */
export interface Progress {
  done: number;
  /** `null` while it is unknown. */
  total: number | null;
}

export interface ProgressOptions extends CallOptions {
  /** Counts bytes, but files once those of an indirect document are read. Opening needs only a part of `total`. */
  onProgress?: (progress: Progress) => void;
}

export interface OpenOptions extends ProgressOptions {
  /** By default a document opened by URL reads the files beside it, and any other reads none. */
  resolver?: Resolver;
  /** Makes the requests, for instance with credentials. Default: the global `fetch`. */
  fetch?: (url: URL, init: RequestInit) => Promise<Response>;
  /** The budget for decoded layers. Default: 128 MiB. */
  cacheBytes?: number;
  /** The budget for bytes that can be read again, from a `Blob` or by ranges. Default: 64 MiB. */
  sourceBytes?: number;
  /** How many milliseconds a server may be silent. The second try waits twice as long, and so on. Default: 8000. */
  timeout?: number;
  /** How often a request is repeated after a timeout, a broken connection or a status such as 503. Default: 2. */
  retries?: number;
  limits?: Limits;
}

export interface SearchOptions extends CallOptions {
  /** The page to begin at. After the last page the search goes on with the first. Default: 0. */
  from?: number;
  /** Is told of each page that cannot be read. */
  onError?: (error: DjvuError) => void;
}

export interface PdfOptions extends CallOptions {
  /** The pages to convert, in the order wanted. Default: all. */
  pages?: Iterable<number>;
  /** `black` leaves the mask alone on each page that has one. Default: `color`. */
  layer?: Layer;
  /** The quality of colour layers, from 1 to 100. Masks are always exact. Default: that of `djvukit pdf`. */
  quality?: number;
  onProgress?: (progress: PdfProgress) => void;
  /** The URL or the bytes of `djvukit_pdf_bg.wasm`. Default: the file beside this module. */
  wasm?: string | URL | BufferSource | WebAssembly.Module;
}

export interface PdfProgress extends Progress {
  /** Reading counts bytes or files, and converting counts pages. */
  stage: "reading" | "converting";
}

export interface Converted {
  pdf: Blob;
  /** Why each page that is blank could not be decoded. */
  failures: Warning[];
  /** Damage that cost less than a page. */
  warnings: Warning[];
}

/** Bounds on what a document may ask for. */
export interface Limits {
  /** The pixels of one page, layer or rendered picture. Default: 2^30. */
  pagePixels?: number;
  /** The memory that one layer or one picture may take. Default: 512 MiB. */
  decodeBytes?: number;
  /** The work that decoding one layer may take, in units of about one coded or placed pixel. Default: 2^31. */
  decodeWork?: number;
}

export interface RenderOptions extends CallOptions {
  /** Receives coarser pictures, a few times a second, while the page is arriving. */
  onPartial?: (rendered: Rendered) => void;
}

export type DocumentKind = "single-page" | "bundled" | "indirect" | "iw44";

/** Why a call failed. Only after `Io` may the same call work later. */
export type ErrorKind = "Io" | "LimitExceeded" | "Damaged" | "Unsupported" | "InvalidInput";

/** Something amiss that a call worked around. */
export interface Warning {
  message: string;
  page: number | null;
  chunk: string | null;
}

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** The right and the bottom edge lie just outside it. */
export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export type Layer = "color" | "black" | "mask" | "foreground" | "background";

/** What to draw. It has at most one of the six scales; without any, the page has its own size. */
export interface View {
  /** Each side divided by this, rounding up. */
  subsample?: number;
  /** This many pixels wide; the height follows. */
  width?: number;
  /** This many pixels high; the width follows. */
  height?: number;
  /** The page at this resolution. */
  dpi?: number;
  /** The largest size of the page's shape that fits in this. */
  fit?: Size;
  /** Exactly this size, whatever the page's shape. */
  stretch?: Size;
  /** Only this part of the scaled page. Its pixels are those of the whole page, so tiles have no seams. */
  region?: Rect;
  /** Degrees clockwise, on top of the page's own turn: a multiple of 90. */
  rotate?: number;
  /** Default: `color`. */
  layer?: Layer;
  /** `draft` leaves out the refinements that this size can hardly show. Default: `exact`. */
  detail?: "exact" | "draft";
}

/** Maps between the pixels of a page and those of a view of it. */
export interface Mapping {
  /** The size of the picture that the view draws. */
  size: Size;
  /** The size of the whole scaled page, of which the view may draw a part. */
  scaledSize: Size;
  rectToView(rect: Rect): Rect;
  rectToPage(rect: Rect): Rect;
}

export interface Report {
  /** Whether the picture shows all that was asked for. */
  isComplete: boolean;
  warnings: Warning[];
}

export interface Rendered {
  image: ImageData;
  report: Report;
}

export interface Word {
  text: string;
  bounds: Rect;
}

export interface PageText {
  /** A space between words, a line feed after each line, an empty line between paragraphs. */
  plain: string;
  /** In reading order. Where a line is not divided into words, it stands in for them. */
  words: Word[];
  warnings: Warning[];
}

/** A phrase. Normal form, ligatures, line breaks and hyphenation make no difference. The options are off by default. */
export type Query = string | { phrase: string; ignoreAccents?: boolean; matchCase?: boolean; wholeWords?: boolean };

export interface Hit {
  page: number;
  /** The match and a few words on either side. */
  context: string;
  /** The match is `context.slice(range.start, range.end)`. */
  range: { start: number; end: number };
  /** One for each line that the match touches. */
  boxes: Rect[];
}

/** Where a link or a bookmark leads. */
export interface Destination {
  /** As the document has it, or empty. Check its scheme before you follow it. */
  target: string;
  /** The page that the target names, if it names one. */
  page: number | null;
}

export interface Bookmark extends Destination {
  title: string;
  children: Bookmark[];
}

export interface Outline {
  bookmarks: Bookmark[];
  warnings: Warning[];
}

export type Color = `#${string}`;

export interface AreaShape {
  /** `text` is a note: a box that shows the area's comment. */
  name: "rect" | "oval" | "text" | "poly" | "line";
  bounds: Rect;
  /** The corners of a polygon, or the ends of a line. */
  points: Point[];
}

export interface Border {
  name: "none" | "xor" | "border" | "shadow_in" | "shadow_out" | "shadow_ein" | "shadow_eout";
  color: Color | null;
}

/** A link, a highlight, a note or an arrow. */
export interface Area extends Destination {
  shape: AreaShape;
  /** The tooltip, or the text of a note. */
  comment: string;
  border: Border | null;
  borderAlwaysVisible: boolean;
  highlight: Color | null;
  /** Of the highlight, from 0 to 100. The default is 50. */
  opacity: number | null;
  /** Whether a line ends in an arrowhead. */
  arrow: boolean;
  lineWidth: number | null;
  lineColor: Color | null;
  backgroundColor: Color | null;
  textColor: Color | null;
  /** Whether a note is folded into a pin. */
  pushpin: boolean;
}

export interface Annotations {
  /** From the lowest to the topmost. */
  areas: Area[];
  warnings: Warning[];
}

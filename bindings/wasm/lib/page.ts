import { NeedsData } from "./core.js";
import type { Document } from "./document.js";
import type {
  Annotations,
  CallOptions,
  Hit,
  Mapping,
  PageText,
  Query,
  Rendered,
  RenderOptions,
  Size,
  View,
} from "./types.js";
import { sides, toMapping, toNative, toRendered } from "./view.js";

const PARTIAL_MILLISECONDS = 300;

/** One page of a document. */
export class Page {
  readonly document: Document;
  /** Its place in the document, counting from 0. */
  declare readonly index: number;
  /** Its size in pixels as displayed, that is, after its rotation. */
  declare readonly size: Size;
  declare readonly dpi: number;
  /** The degrees clockwise that it is displayed with. Sizes, boxes and pictures have them applied already. */
  declare readonly rotation: number;
  /** The id by which links name it. */
  readonly id: string;
  /** Its label, such as `iv`, if it has one. */
  readonly label: string | null;

  /** @internal */
  constructor(document: Document, header: Pick<Page, "index" | "size" | "dpi" | "rotation">) {
    Object.assign(this, header);
    this.document = document;
    this.id = document.pageId(header.index) ?? "";
    this.label = document.pageLabel(header.index);
  }

  /** Draws a view of the page. Decoding occupies the calling thread, so a viewer calls this in a worker. */
  render(view: View = {}, options: RenderOptions = {}): Promise<Rendered> {
    const { onPartial } = options;
    return this.document.complete(
      (core) => {
        const [rendered, missing] = toRendered(core.render(this.index, toNative(view)));
        if (missing.length === 0) return rendered;
        if (onPartial) queueMicrotask(() => onPartial(rendered));
        throw new NeedsData(missing);
      },
      options,
      onPartial && PARTIAL_MILLISECONDS,
    );
  }

  /** A picture that fits in `size`: the stored thumbnail if the document has one, and otherwise a draft. */
  thumbnail(size: Size, options?: CallOptions): Promise<ImageData> {
    return this.document.complete((core) => toRendered(core.thumbnail(this.index, ...sides(size)))[0].image, options);
  }

  /** The size and the coordinates of a view. It decodes nothing. */
  mapping(view: View = {}): Mapping {
    return this.document.now((core) => toMapping(core.mapping(this.index, toNative(view))));
  }

  /** Its text layer, which is empty if it has none. */
  text(options?: CallOptions): Promise<PageText> {
    return this.document.read((core) => core.text(this.index), options);
  }

  /** Its links, highlights, notes and arrows. */
  annotations(options?: CallOptions): Promise<Annotations> {
    return this.document.read((core) => core.annotations(this.index), options);
  }

  /** The hits on this page, in reading order. */
  search(query: Query, options?: CallOptions): Promise<Hit[]> {
    const { phrase, ignoreAccents, matchCase, wholeWords } = typeof query === "string" ? { phrase: query } : query;
    const flags = [!ignoreAccents, Boolean(matchCase), Boolean(wholeWords)] as const;
    return this.document.read((core) => core.search(this.index, String(phrase), ...flags), options);
  }
}

// Views on their way into WebAssembly, and pictures on their way out.

import { type MissingRange, signed, whole } from "./core.js";
import { DjvuError } from "./error.js";
import * as native from "./native/djvukit.js";
import type { Mapping, Rect, Rendered, Report, Size, View } from "./types.js";

const SCALES = ["subsample", "width", "height", "dpi", "fit", "stretch"] as const;

export function sides({ width, height }: Size): [number, number] {
  return [whole("width", width), whole("height", height)];
}

function edges({ left, top, right, bottom }: Rect): [number, number, number, number] {
  return [signed("left", left), signed("top", top), signed("right", right), signed("bottom", bottom)];
}

function scaleOf(view: View): [name: string, numbers: number[]] {
  const [name, other] = SCALES.filter((scale) => view[scale] !== undefined);
  if (other) throw new DjvuError("InvalidInput", `a view has one scale, not both ${name} and ${other}; try fit`);
  if (!name) return ["native", []];
  const value = view[name];
  return [name, typeof value === "object" ? sides(value) : [whole(name, value)]];
}

export function toNative(view: View): native.View {
  const [scale, numbers] = scaleOf(view);
  const { rotate = 0, layer = "color", detail = "exact" } = view;
  const region = view.region && edges(view.region);
  const entire = new native.View(scale, Uint32Array.from(numbers), signed("rotate", rotate), layer, detail);
  return region ? entire.region(...region) : entire;
}

export function toMapping(mapping: native.Mapping): Mapping {
  return {
    ...JSON.parse(mapping.describe()),
    rectToView: (rect) => JSON.parse(mapping.rectToView(...edges(rect))),
    rectToPage: (rect) => JSON.parse(mapping.rectToPage(...edges(rect))),
  };
}

/** Frees `picture`. */
export function toRendered(picture: native.Picture): [Rendered, MissingRange[]] {
  const { missing, ...report }: Report & { missing: MissingRange[] } = JSON.parse(picture.report());
  const width = picture.width();
  const data = picture.intoPixels() as Uint8ClampedArray<ArrayBuffer>;
  // Node.js has no ImageData.
  const image: ImageData = globalThis.ImageData
    ? new ImageData(data, width)
    : { data, width, height: data.length / 4 / width, colorSpace: "srgb" };
  return [{ image, report }, missing];
}

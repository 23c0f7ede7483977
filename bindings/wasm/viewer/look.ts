// How the reader has chosen to see a book.

/** A number is a multiple of the printed size. The other modes fit each page by itself. */
export type Zoom = number | "auto" | "width" | "page";

/** `pairs` sets page 1 beside page 2, and `cover` leaves it alone. */
export const SPREADS = ["single", "pairs", "cover"] as const;

export interface Look {
  zoom: Zoom;
  /** Degrees clockwise. */
  rotation: number;
  spread: (typeof SPREADS)[number];
  layer: "color" | "black";
}

export const DEFAULT_LOOK: Look = { zoom: "auto", rotation: 0, spread: "single", layer: "color" };
export const LEAST_ZOOM = 0.1;
export const MOST_ZOOM = 16;
const ZOOM_STEPS = [LEAST_ZOOM, 0.25, 0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 8, 12, MOST_ZOOM];

export function nextZoom(now: number, direction: 1 | -1): number | undefined {
  return direction > 0
    ? ZOOM_STEPS.find((zoom) => zoom > now * 1.05)
    : ZOOM_STEPS.findLast((zoom) => zoom < now / 1.05);
}

export function isLook(value: Partial<Look> | undefined): value is Look {
  const { zoom = 0, rotation = -1, spread, layer = "" } = value ?? {};
  const isZoom = typeof zoom === "number" ? zoom > 0 && zoom <= MOST_ZOOM : ["auto", "width", "page"].includes(zoom);
  const isSpread = SPREADS.some((known) => known === spread);
  return isZoom && [0, 90, 180, 270].includes(rotation) && isSpread && ["color", "black"].includes(layer);
}

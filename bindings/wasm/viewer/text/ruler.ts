// Measures text in the font of the invisible layer.

export const FONT = "serif";
const MEASURED_SIZE = 100;
const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `${MEASURED_SIZE}px ${FONT}`;

/** At a font size of 1. */
export function widthOf(text: string): number {
  return ruler ? ruler.measureText(text).width / MEASURED_SIZE : text.length;
}

// The highlights of a search.

import type { Hit } from "djvukit";
import { svg } from "../dom.js";

interface Marks {
  hits: Hit[];
  current?: Hit;
}

export class HitLayer {
  readonly element = svg("svg", { class: "layer hits", "aria-hidden": "true" });

  show({ hits, current }: Marks): void {
    const marks = hits.flatMap((hit) =>
      hit.boxes.map(({ left, top, right, bottom }) => {
        const margin = (bottom - top) / 8;
        const [width, height] = [right - left + 2 * margin, bottom - top + 2 * margin];
        const kind = hit === current ? "hit current" : "hit";
        return svg("rect", { class: kind, x: left - margin, y: top - margin, width, height, rx: margin });
      }),
    );
    this.element.replaceChildren(...marks);
  }
}

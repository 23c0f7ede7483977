// A page's annotations: links, highlights, notes and arrows.

import type { Area, AreaShape, Rect } from "djvukit";
import { html, px, svg } from "../dom.js";
import { linkAttributes } from "../links.js";

const NOTE_POINTS = 10;

/** Highlights have a layer of their own, which is blended with the picture so that ink stays dark. */
export function highlightLayer(areas: Area[]): SVGElement {
  const layer = svg("svg", { class: "layer highlights", "aria-hidden": "true" });
  for (const { shape, highlight, opacity } of areas) {
    if (!highlight) continue;
    Object.assign(layer.appendChild(outline(shape)).style, { fill: highlight, opacity: (opacity ?? 50) / 100 });
  }
  return layer;
}

export function areaLayer(areas: Area[], dpi: number, base: string | undefined): SVGElement {
  const layer = svg("svg", { class: "layer areas" });
  for (const area of areas) {
    const link = linkAttributes(area, base);
    const group = layer.appendChild(link ? svg("a", link) : svg("g"));
    if (area.shape.name === "text") group.append(note(area, dpi));
    else if (area.shape.name === "line") group.append(line(area));
    else group.append(bordered(area));
    const tooltip = area.comment || (link && area.page === null ? link.href : "");
    if (tooltip && area.shape.name !== "text") group.prepend(svg("title", {}, tooltip));
    if (link && !tooltip) group.ariaLabel = "Link to another page";
  }
  return layer;
}

function boxOf({ left, top, right, bottom }: Rect): { x: number; y: number; width: number; height: number } {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function outline({ name, bounds, points }: AreaShape): SVGElement {
  if (points.length > 0) return svg("polygon", { points: points.map(({ x, y }) => `${x},${y}`).join(" ") });
  const box = boxOf(bounds);
  return svg("rect", name === "oval" ? { ...box, rx: box.width / 2, ry: box.height / 2 } : box);
}

function bordered({ shape, border, borderAlwaysVisible }: Area): SVGElement {
  const element = outline(shape);
  element.classList.add("area");
  element.classList.toggle("bordered", borderAlwaysVisible && border?.name !== "none");
  if (border?.color) element.style.color = border.color;
  return element;
}

function line({ shape, arrow, lineWidth, lineColor }: Area): SVGElement {
  const [from = { x: 0, y: 0 }, to = from] = shape.points;
  const width = lineWidth ?? 1;
  const angle = Math.atan2(from.y - to.y, from.x - to.x);
  const length = 8 + 3 * width;
  const barb = (turn: number): string =>
    `M${to.x} ${to.y}l${length * Math.cos(angle + turn)} ${length * Math.sin(angle + turn)}`;
  const d = `M${from.x} ${from.y}L${to.x} ${to.y}${arrow ? barb(0.45) + barb(-0.45) : ""}`;
  return svg("path", { class: "line", d, stroke: lineColor ?? "black", "stroke-width": width });
}

function note({ shape, comment, pushpin, backgroundColor, textColor }: Area, dpi: number): SVGElement {
  const text = html("div", "note", comment);
  text.dir = "auto";
  Object.assign(text.style, { background: backgroundColor ?? "", color: textColor ?? "" });
  const content = pushpin ? html("details", "", html("summary", "", "Note"), text) : text;
  const box = svg("foreignObject", boxOf(shape.bounds), content);
  box.style.fontSize = px(Math.min((NOTE_POINTS * dpi) / 72, 0.7 * boxOf(shape.bounds).height));
  return box;
}

// What the drawings of all arenas have in common. White has discs and plain territory, and Black has
// diamonds and hatched territory, so that colour is never the only clue.

import { svg } from "../ui/dom.js";

let lastPattern = 0;

/** A tile to fill with. @param {Attributes} attributes @param {SVGElement} content */
export function pattern(attributes, content) {
  const id = `pattern-${++lastPattern}`;
  const tile = svg("pattern", { id, patternUnits: "userSpaceOnUse", ...attributes }, content);
  return { tile, fill: `url(#${id})` };
}

/** Both sides' territory. @param {(color: Color) => string} outline */
export function areas(outline) {
  const stripe = svg("rect", { class: "hatch", width: 1.5, height: 7 });
  const { tile, fill } = pattern({ width: 7, height: 7, patternTransform: "rotate(45)" }, stripe);
  const black = outline("black");
  return [
    tile,
    svg("path", { class: "area white", d: outline("white") }),
    svg("path", { class: "area black", d: black }),
    svg("path", { fill, d: black }),
  ];
}

/** @param {Pick<Stone, "color" | "state" | "label" | "title">} stone
 * @param {number} x @param {number} y @param {number} r */
export function symbol({ color, state = "", label, title }, x, y, r) {
  const tip = r * 1.2;
  const disc = `M0,${-r} A${r},${r} 0 0 0 0,${r} A${r},${r} 0 0 0 0,${-r}Z`;
  const diamond = `M0,${-tip} ${tip},0 0,${tip} ${-tip},0Z`;
  return svg(
    "g",
    { class: `stone ${color} ${state}`, transform: `translate(${x} ${y})` },
    title && svg("title", {}, title),
    svg("circle", { class: "halo", r: tip + 2.5 }),
    svg("path", { class: "body", d: color === "white" ? disc : diamond }),
    r >= 9 && label && svg("text", { "font-size": r * (1.15 - 0.15 * label.length) }, label),
  );
}

/** @param {[number, number]} place */
export function star(place) {
  const corners = Array.from({ length: 10 }, (_, index) => {
    const [reach, angle] = [index % 2 ? 5 : 11, (index * Math.PI) / 5];
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
  const transform = `translate(${place})`;
  return svg("path", { class: "suggestion", transform, d: `M${corners.join(" ")}Z` });
}

/** Two lines of text around a place.
 * @param {[number, number]} place @param {string[] | undefined} lines @param {boolean} isTight */
export function caption([x, y], lines, isTight) {
  if (!lines) return [];
  const [headline, detail] = lines;
  const size = isTight || headline.length > 14 ? "small" : "";
  return [
    svg("text", { class: `headline ${size}`, x, y: y - 10 }, headline),
    svg("text", { class: `detail ${size}`, x, y: y + (size ? 11 : 19) }, detail),
  ];
}

// The SVG parts that all arenas share. White has discs and plain territory, and Black has diamonds
// and hatched territory, so that colour is never the only clue.

import { svg } from "../ui/dom.js";

let lastPattern = 0;

/**
 * Return an SVG pattern with a unique id, and the `fill` value that refers to it.
 * @param {Attributes} attributes @param {SVGElement} content
 */
export function fillPattern(attributes, content) {
  const id = `pattern-${++lastPattern}`;
  const tile = svg("pattern", { id, patternUnits: "userSpaceOnUse", ...attributes }, content);
  return { tile, fill: `url(#${id})` };
}

/**
 * Draw both sides' territory, given the SVG path of each colour's area.
 * @param {(color: Color) => string} outline
 */
export function drawAreas(outline) {
  const stripe = svg("rect.hatch", { width: 1.5, height: 7 });
  const slanted = { width: 7, height: 7, patternTransform: "rotate(45)" };
  const { tile, fill } = fillPattern(slanted, stripe);
  const black = outline("black");
  return [
    tile,
    svg("path.area.white", { d: outline("white") }),
    svg("path.area.black", { d: black }),
    svg("path", { fill, d: black }),
  ];
}

/**
 * Draw a stone of radius `r` at a pixel: a disc for White, or a diamond for Black.
 * @param {Pick<DrawnStone, "color" | "state" | "label" | "title">} stone
 * @param {number} x @param {number} y @param {number} r
 */
export function drawStone({ color, state = "", label, title }, x, y, r) {
  const tip = r * 1.2;
  const disc = `M0,${-r} A${r},${r} 0 0 0 0,${r} A${r},${r} 0 0 0 0,${-r}Z`;
  const diamond = `M0,${-tip} ${tip},0 0,${tip} ${-tip},0Z`;
  return svg(
    "g",
    { class: `stone ${color} ${state}`, transform: `translate(${x} ${y})` },
    title && svg("title", title),
    svg("circle.halo", { r: tip + 2.5 }),
    svg("path.body", { d: color === "white" ? disc : diamond }),
    r >= 9 && label && svg("text", { "font-size": r * (1.15 - 0.15 * label.length) }, label),
  );
}

/** Draw the star that marks a suggested position. @param {[number, number]} pixel */
export function drawStar(pixel) {
  const corners = Array.from({ length: 10 }, (_, index) => {
    const [reach, angle] = [index % 2 ? 5 : 11, (index * Math.PI) / 5];
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
  const transform = `translate(${pixel})`;
  return svg("path.suggestion", { transform, d: `M${corners.join(" ")}Z` });
}

/**
 * Draw a headline above a pixel and a line of detail below it, or nothing without `lines`.
 * @param {[number, number]} pixel @param {string[] | undefined} lines @param {boolean} isSmall
 */
export function drawCaption([x, y], lines, isSmall) {
  if (!lines) return [];
  const [headline, detail] = lines;
  const size = isSmall || headline.length > 14 ? "small" : "";
  return [
    svg("text", { class: `headline ${size}`, x, y: y - 10 }, headline),
    svg("text", { class: `detail ${size}`, x, y: y + (size ? 11 : 19) }, detail),
  ];
}

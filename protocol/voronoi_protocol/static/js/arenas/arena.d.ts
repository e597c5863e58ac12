// The interface that every arena implements. `P` is its type of position, and `C` its type of cell.

type Position = import("../rules/position.js").Position;
type CurvePosition = import("../rules/position.js").CurvePosition;
type Point = import("../rules/position.js").Point;
type Fraction = import("../rules/fraction.js").Fraction;
type Game<P extends Position = Position> = import("../rules/game.js").Game<P>;

/** A placed point: its position, its colour, and the index of the move that placed it. */
type Stone<P = Position> = P & { color: Color; ply: number };
/** Who owns what: `cells[i]` is the cell of `stones[i]`, and `shares` is each side's part. */
type Territory<P, C> = { stones: Stone<P>[]; cells: C[]; shares: Record<Color, Fraction> };
/** A stone with its looks: a CSS class, the text on it, and a tooltip. */
type DrawnStone<P = Position> = Stone<P> & { state?: string; label?: string; title?: string };

/** Everything that one drawing of a board shows. A `Territory` is a valid scene. */
type Scene<P = Position, C = unknown> = {
  /** With a legal aim, these are the cells after placing it, the aim's own cell included. */
  cells: C[];
  stones: DrawnStone<P>[];
  keypoints?: P[];
  /** The recommended positions, drawn as stars. */
  suggestions?: P[];
  /** The position that the player is about to play. `isUnderFinger` says that a finger hides it. */
  aim?: { point: P; color: Color; isLegal: boolean; isUnderFinger: boolean } | null;
  /** The caption: a headline, and a line of detail. */
  lines?: string[];
  /** The zoomed part of the arena, which is 10^-zoom of its length. */
  closeUp?: { zoom: number; centre: P } | null;
  /** Whether to leave out the ticks and the axes. */
  hidesScale?: boolean;
};

/** The part of a drawing that is under the pointer. */
type Hit<P = Position> = {
  point: P;
  /** Whether a click here moves the close-up, and places no point. */
  movesCloseUp: boolean;
  /**
   * Return the position to play for a click on this part of the board. As `aids` allows, it snaps
   * to a keypoint, to just beside a stone, or to the nearest legal position.
   */
  intended(game: Game<P & Position>, staged: P[], aids: { snap: boolean; keypoints: boolean }): P;
};

/** A scene drawn as SVG. All lengths are in pixels. */
type Drawing<P = Position> = {
  width: number;
  height: number;
  nodes: SVGElement[];
  /** The pixel at which each stone is drawn. `radius` is a stone's radius. */
  spots: { stone: Stone<P>; x: number; y: number }[];
  radius: number;
  /** The aim's pixel. It is defined only where a first tap aims, and a second tap plays. */
  aimSpot?: [number, number] | null;
  /** Return what is under a pixel. `tolerance` is how many pixels the pointer may be off. */
  locate(x: number, y: number, tolerance: number): Hit<P> | null;
};

/** The rules, geometry and drawing of the circle, the line or the square. */
interface Arena<P extends Position = Position, C = unknown> {
  dimensions: 1 | 2;
  middle: P;
  /** The largest n that a server accepts. */
  maxN: number;
  /** The optional rules that the arena supports. */
  variants: ("free_opening" | "touching" | "spacing")[];
  defaultGrid: number | null;
  /** The arena's own texts: sample positions, the Snap tooltip, help, and advice for White. */
  words: { examples: string; snap: string; tips: string[]; defence: string };

  /**
   * Return the most of his n points that White may place in his first move, without `free_opening`.
   */
  largestOpening(n: number): number;
  /** Parse a typed line for a batch of up to `most` points, or throw `IllegalMove`. */
  parse(line: string, most: number): P[];
  /** Return the canonical form of a point to add to `batch`, or throw `IllegalMove`. */
  validate(game: Game<P>, wanted: P, batch: P[]): P;
  /** Return the exact cells and shares of the stones. On an empty board both shares are 0. */
  territory(rules: Rules, stones: Stone<P>[]): Territory<P, C>;
  squaredDistance(a: P, b: P): Fraction;
  /** Compare two positions in the order in which the keyboard visits them: -1, 0 or 1. */
  order(a: P, b: P): number;

  /** Return the position one arrow key press away. `direction` is [right, up]. */
  step(game: Game<P>, from: P, direction: [number, number], zoom: number, isFine: boolean): P;
  /** Return the evenly spaced positions that the paper's strategy uses. */
  keypoints?(game: Game<P>, staged: P[]): P[];
  /** Return the position just after a point if `side` is 1, or just before it if `side` is -1. */
  beside?(game: Game<P>, point: P, side: number): P;
  /** Return the legal position nearest to `point`, or null if none is near. */
  nearestLegal?(game: Game<P>, point: P, batch: P[], zoom: number): P | null;

  /** Return the highest zoom level. Each level magnifies ten times. */
  maxZoom(rules: Rules): number;
  draw(rules: Rules, width: number, scene: Scene<P, C>): Drawing<P>;
  /** Draw the close-up as a second drawing. In an arena without this method, `draw` zooms. */
  drawCloseUp?(rules: Rules, width: number, scene: Scene<P, C>): Drawing<P>;
}

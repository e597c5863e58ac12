// What every arena answers. `P` is its kind of position, and `C` its kind of cell.

type Position = import("../rules/position.js").Position;
type Place = import("../rules/position.js").Place;
type Point = import("../rules/position.js").Point;
type Fraction = import("../rules/fraction.js").Fraction;
type Game<P extends Position = Position> = import("../rules/game.js").Game<P>;

/** A point on the board, and the number of its batch from 0. */
type Marker<P = Position> = P & { color: Color; ply: number };
/** `cells[i]` belongs to `markers[i]`. */
type Territory<P, C> = { markers: Marker<P>[]; cells: C[]; shares: Record<Color, Fraction> };
type Stone<P = Position> = Marker<P> & { state?: string; label?: string; title?: string };

/** What to draw. A `Territory` is one. */
type Scene<P = Position, C = unknown> = {
  /** With a legal aim, they are the cells as they would be, that of the aim among them. */
  cells: C[];
  markers: Stone<P>[];
  keypoints?: P[];
  /** Marked with stars. */
  suggestions?: P[];
  /** `isCovered` says that a finger is on it. */
  aim?: { point: P; color: Color; isLegal: boolean; isCovered: boolean } | null;
  /** A headline and a detail. */
  lines?: string[];
  /** A closer look at 10^-zoom of the arena's length. */
  closeUp?: { zoom: number; centre: P } | null;
  /** Without a scale. */
  isPlain?: boolean;
};

/** What lies under a pixel. */
type Pointed<P = Position> = {
  point: P;
  /** Whether picking it moves the close-up there, and plays nothing. */
  steers: boolean;
  /** The position that a player means by it, with their aids. */
  meant(game: Game<P & Position>, staged: P[], aids: { snap: boolean; keypoints: boolean }): P;
};

/** A scene as SVG. Lengths are pixels. */
type Drawing<P = Position> = {
  width: number;
  height: number;
  nodes: SVGElement[];
  /** Where the stones ended up, and their radius. */
  spots: { marker: Marker<P>; x: number; y: number }[];
  radius: number;
  /** Where the aim is, in a drawing on which a finger aims first and plays with a second tap. */
  aimSpot?: [number, number] | null;
  /** `slack` is how far the pointer may be off. */
  locate(x: number, y: number, slack: number): Pointed<P> | null;
};

interface Arena<P extends Position = Position, C = unknown> {
  dimensions: 1 | 2;
  middle: P;
  /** The largest n that a server accepts. */
  largestOnline: number;
  /** Which of the optional rules it has. */
  variants: ("free_opening" | "touching" | "spacing")[];
  defaultGrid: number | null;
  
  /** Sample positions to type, what snapping does, help for a newcomer, and advice for White. */
  words: { examples: string; snap: string; tips: string[]; defence: string };

  /** The most points that the opening restriction lets White start with. */
  largestOpening(n: number): number;
  /** Read a typed line, where there is room for `most`, or throw `IllegalMove`. */
  parse(line: string, most: number): P[];
  /** The one spelling of a point that may join `batch`, or an `IllegalMove` that says why not. */
  admit(game: Game<P>, wanted: P, batch: P[]): P;
  /** Exact. An empty board is nobody's. */
  territory(rules: Rules, markers: Marker<P>[]): Territory<P, C>;
  squaredDistance(a: P, b: P): Fraction;
  /** The order in which a keyboard visits positions: -1, 0 or 1. */
  order(a: P, b: P): number;

  /** One press of an arrow key. `way` is to the right and upwards. */
  step(game: Game<P>, from: P, way: [number, number], zoom: number, isFine: boolean): P;
  /** The points that the paper's strategy uses. */
  keypoints?(game: Game<P>, staged: P[]): P[];
  /** Just after a point for a `side` of 1, and just before it for -1. */
  beside?(game: Game<P>, point: P, side: number): P;
  /** The legal position that is nearest to an illegal one, if any is near. */
  nearestLegal?(game: Game<P>, point: P, batch: P[], zoom: number): P | null;

  deepestZoom(rules: Rules): number;
  draw(rules: Rules, width: number, scene: Scene<P, C>): Drawing<P>;
  /** The close-up as a drawing of its own. Without this, `draw` itself zooms. */
  drawCloseUp?(rules: Rules, width: number, scene: Scene<P, C>): Drawing<P>;
}

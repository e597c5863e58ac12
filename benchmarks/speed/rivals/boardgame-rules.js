// The game on the circle, in floats, with no clocks.

import { INVALID_MOVE } from "boardgame.io/dist/cjs/core.js";
import { PLIES } from "./driver.js";

function place({ G }, at) {
  if (!(at >= 0 && at < 1) || G.points.includes(at)) return INVALID_MOVE;
  G.points.push(at);
}

function whiteShare(points) {
  const ring = points.map((at, ply) => ({ at, white: 1 - (ply % 2) })).sort((a, b) => a.at - b.at);
  return ring.reduce((share, point, i) => {
    const next = ring[(i + 1) % ring.length];
    return share + (((next.at - point.at + 1) % 1) * (point.white + next.white)) / 2;
  }, 0);
}

export const game = {
  name: "voronoi",
  disableUndo: true,
  setup: () => ({ points: [] }),
  turn: { minMoves: 1, maxMoves: 1 },
  moves: { place: { move: place, client: false } },
  endIf: ({ G }) => (G.points.length === PLIES ? { white: whiteShare(G.points) } : undefined),
};

// A line of moves that can be stepped through, played on from any point, and altered.

import { BoardView } from "../board/view.js";
import { Game } from "../rules/game.js";
import { IllegalMove } from "../rules/position.js";

export class LineView extends BoardView {
  /** @param {Game} game */
  constructor(game) {
    super(game);
    /** Those after the position on screen are kept until another is played. */
    this.moves = game.moves;
  }

  /** @param {number} ply */
  stepTo(ply) {
    this.show(new Game(this.game.rules, this.moves.slice(0, Math.max(0, ply))));
  }

  /** Show the end of another line. @param {Position[][]} moves */
  follow(moves) {
    this.moves = moves;
    this.stepTo(moves.length);
  }

  /** @param {Position[]} batch */
  play(batch) {
    this.follow([...this.game.moves, batch]);
  }
}

/** The game after these moves, or an `IllegalMove` for the first that the rules forbid.
 * @param {Rules} rules @param {Position[][]} moves */
export function ruledGame(rules, moves) {
  let game = new Game(rules, []);
  for (const wanted of moves) {
    const [least, most] = game.left("black") ? game.batchSizes() : [0, 0];
    if (wanted.length < least || wanted.length > most) {
      throw new IllegalMove(`These rules have no move ${game.ply + 1} of that many points.`);
    }
    /** @type {Position[]} */
    const batch = [];
    for (const point of wanted) batch.push(game.admit(point, batch));
    game = game.after(batch);
  }
  return game;
}

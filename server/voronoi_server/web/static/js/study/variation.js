// A variation: a list of moves that is played on screen, and not on the server.

import { BoardView } from "../board/view.js";
import { Game } from "../rules/game.js";
import { IllegalMove } from "../rules/position.js";

/** A board view of a list of moves, which can be stepped through and continued from any ply. */
export class VariationView extends BoardView {
  /** @param {Game} game */
  constructor(game) {
    super(game);
    /** All the moves. Any after the ply on screen are kept until a new move is played. */
    this.moves = game.moves;
  }

  /** Show the board after `ply` moves. @param {number} ply */
  stepTo(ply) {
    this.show(new Game(this.game.rules, this.moves.slice(0, Math.max(0, ply))));
  }

  /**
   * Replace the list of moves, and show the board after the last of them.
   * @param {Position[][]} moves
   */
  setMoves(moves) {
    this.moves = moves;
    this.stepTo(moves.length);
  }

  /** Play a batch on the board on screen, dropping any later moves. @param {Position[]} batch */
  play(batch) {
    this.setMoves([...this.game.moves, batch]);
  }
}

/**
 * Return the game after these moves, or throw `IllegalMove` for the first illegal one.
 * @param {Rules} rules @param {Position[][]} moves
 */
export function validatedGame(rules, moves) {
  let game = new Game(rules, []);
  for (const wanted of moves) {
    const [least, most] = game.left("black") ? game.batchSizes() : [0, 0];
    if (wanted.length < least || wanted.length > most) {
      throw new IllegalMove(`These rules have no move ${game.ply + 1} of that many points.`);
    }
    /** @type {Position[]} */
    const batch = [];
    for (const point of wanted) batch.push(game.validate(point, batch));
    game = game.after(batch);
  }
  return game;
}

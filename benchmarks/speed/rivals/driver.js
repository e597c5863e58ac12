// Reads the commands "pair" and "play" on standard input, and answers each with a count of games or moves.

import { createInterface } from "node:readline";

export const PLIES = 20;

/** Return a move's position: a thousandth that is distinct within its game. */
export const position = (table, ply) => ((table * 37 + ply * 149) % 1000) / 1000;

/**
 * Run the commands on standard input. `pair(url, table)` must start a game, and return a function
 * that plays it and counts its moves.
 */
export async function drive(pair) {
  const [url, size] = process.argv.slice(2);
  let games = [];
  for await (const order of createInterface({ input: process.stdin })) {
    if (order === "pair") {
      games = await Promise.all(Array.from({ length: Number(size) }, (_, i) => pair(url, i)));
      console.log(String(games.length));
    } else {
      const moves = await Promise.all(games.map((play) => play()));
      console.log(String(moves.reduce((sum, count) => sum + count)));
    }
  }
  process.exit();
}

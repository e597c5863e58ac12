import { Client } from "@colyseus/sdk";
import { drive, PLIES, position } from "./driver.js";

await drive(async (url, table) => {
  const client = new Client(url);
  const white = await client.create("game");
  const seats = [white, await client.joinById(white.roomId)];
  const waiters = [];
  for (const [side, seat] of seats.entries()) {
    seat.onMessage("moved", (move) => waiters[side](move.ply));
  }

  return async () => {
    let moves = 0;
    for (let ply = 0; ply < PLIES; ply++) {
      const echoes = seats.map((_, side) => new Promise((done) => waiters.splice(side, 1, done)));
      seats[ply % 2].send("move", { ply, points: [position(table, ply)] });
      if ((await Promise.all(echoes)).every((echo) => echo === ply)) moves++;
    }
    await Promise.all(seats.map((seat) => seat.leave()));
    return moves;
  };
});

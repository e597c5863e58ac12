import { drive, PLIES, position } from "./driver.js";

process.env.NODE_ENV = "production";
const { Client, LobbyClient } = await import("boardgame.io/dist/cjs/client.js");
const { SocketIO } = await import("boardgame.io/dist/cjs/multiplayer.js");
const { game } = await import("./boardgame-rules.js");

function waitForPly(client, ply) {
  return new Promise((resolve) => {
    const stop = client.subscribe((state) => {
      if (state?.G.points.length !== ply) return;
      queueMicrotask(() => stop());
      resolve();
    });
  });
}

async function joinMatch(server, lobby, matchID, playerID) {
  const seat = await lobby.joinMatch(game.name, matchID, { playerID, playerName: playerID });
  const socketOpts = { transports: ["websocket"], forceNew: true };
  const multiplayer = SocketIO({ server, socketOpts });
  const credentials = seat.playerCredentials;
  const client = Client({ game, multiplayer, matchID, playerID, credentials, debug: false });
  client.start();
  await waitForPly(client, 0);
  return client;
}

await drive(async (server, table) => {
  const lobby = new LobbyClient({ server });
  const { matchID } = await lobby.createMatch(game.name, { numPlayers: 2 });
  const seats = [];
  for (const playerID of ["0", "1"]) seats.push(await joinMatch(server, lobby, matchID, playerID));

  return async () => {
    for (let ply = 0; ply < PLIES; ply++) {
      seats[ply % 2].moves.place(position(table, ply));
      await Promise.all(seats.map((seat) => waitForPly(seat, ply + 1)));
    }
    const { G, ctx } = seats[0].getState();
    for (const seat of seats) seat.stop();
    return ctx.gameover ? G.points.length : 0;
  };
});

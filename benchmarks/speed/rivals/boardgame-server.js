// A boardgame.io server. It has rules, and keeps its games in memory.

process.env.NODE_ENV = "production";
delete process.env.FLATFILE_DIR;
const { Server } = await import("boardgame.io/dist/cjs/server.js");
const { game } = await import("./boardgame-rules.js");

// `port` goes straight to Node's `listen`, which is the only way to give it a host.
const port = { host: "127.0.0.1", port: 0 };
const { appServer } = await Server({ games: [game], origins: false }).run({ port });
console.log(`http://127.0.0.1:${appServer.address().port}`);

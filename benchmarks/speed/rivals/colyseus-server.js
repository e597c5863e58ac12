// A room that passes each move to both players. It has no rules and no storage.

process.env.NODE_ENV = "production";
const { Room, Server } = await import("@colyseus/core");
const { WebSocketTransport } = await import("@colyseus/ws-transport");

class Game extends Room {
  maxClients = 2;

  onCreate() {
    this.onMessage("move", (_client, move) => this.broadcast("moved", move));
  }
}

const transport = new WebSocketTransport();
const server = new Server({ transport, greet: false });
server.define("game", Game);
await server.listen(0, "127.0.0.1");
console.log(`http://127.0.0.1:${transport.server.address().port}`);

"use strict";
// Floats only draw the board. Results were worked out exactly, and arrive as text.
const byId = (id) => document.getElementById(id);
const { arena, games } = JSON.parse(byId("data").textContent);
const isCircle = arena === "circle";
let game, timer;

function readPoint(text, ply) {
  const [, top, bottom, side] = /^(\d+)(?:\/(\d+))?([+-]?)$/.exec(text);
  const at = Number((BigInt(top) << 200n) / BigInt(bottom ?? 1)) / 2 ** 200;
  const color = ply % 2 ? "black" : "white";
  const lean = { "+": 1, "-": -1 }[side] ?? 0;
  return { text, ply, color, at, top: BigInt(top), bottom: BigInt(bottom ?? 1), side: lean };
}

// Exact, since two points can be closer than any float can tell.
function inOrder(a, b) {
  const gap = a.top * b.bottom - b.top * a.bottom;
  return gap ? (gap < 0n ? -1 : 1) : a.side - b.side;
}

function cells(points) {
  const first = points[0], last = points.at(-1);
  return points.map((point, i) => {
    const before = points[i - 1]?.at ?? (isCircle ? last.at - 1 : -first.at);
    const after = points[i + 1]?.at ?? (isCircle ? first.at + 1 : 2 - last.at);
    return { color: point.color, from: (before + point.at) / 2, to: (point.at + after) / 2 };
  });
}

function place(at, lift = 0) {
  if (!isCircle) return [30 + 540 * at, 130 - lift];
  const angle = 2 * Math.PI * at, radius = 125 + lift;
  return [300 + radius * Math.sin(angle), 170 - radius * Math.cos(angle)];
}

function stretch(from, to) {
  const step = isCircle ? "A125,125 0 0 1 " : "L"; // in halves, as one arc cannot close a circle
  return `M${place(from)}${step}${place((from + to) / 2)}${step}${place(to)}`;
}

function draw(tag, attributes, text = "", parent = byId("board")) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function drawBoard(points, ply) {
  byId("board").replaceChildren();
  draw("path", { d: stretch(0, 1) });
  ["0", "¼", "½", "¾", "1"].slice(0, isCircle ? 4 : 5).forEach((label, quarter) => {
    const [x, y] = place(quarter / 4, isCircle ? -62 : -66);
    draw("text", { x, y }, label);
  });
  const shares = { white: 0, black: 0 };
  for (const { color, from, to } of cells(points)) {
    shares[color] += to - from;
    draw("path", { class: color, d: stretch(from, to) });
  }
  // White stands on one side of the track and Black on the other, so close points both show.
  for (const point of points) {
    const [x1, y1] = place(point.at);
    const [x2, y2] = place(point.at, point.color === "white" ? 28 : -28);
    draw("line", { x1, y1, x2, y2 });
    const style = point.color + (point.ply === ply - 1 ? " latest" : "");
    const stone = draw("circle", { class: style, cx: x2, cy: y2, r: points.length > 40 ? 4 : 8 });
    draw("title", {}, `Move ${point.ply + 1}: ${brief(point.text)}`, stone);
  }
  for (const [color, share] of Object.entries(shares)) {
    byId(`${color}-share`).textContent = points.length ? `${(100 * share).toFixed(2)}%` : "";
  }
}

const brief = (text) => (text.length > 44 ? `${text.slice(0, 20)}…${text.slice(-20)}` : text);

function showPly(wanted) {
  const count = game.moves.length, ply = Math.max(0, Math.min(wanted, count));
  const moves = game.moves.slice(0, ply);
  drawBoard(moves.flatMap((batch, i) => batch.map((text) => readPoint(text, i))).sort(inOrder), ply);
  Object.assign(byId("ply"), { max: count, value: ply });
  byId("back").disabled = ply === 0;
  byId("forward").disabled = ply === count;
  const how = ply <= game.opening ? "is given" : "plays";
  byId("move").textContent = ply
    ? `Move ${ply} of ${count}: ${ply % 2 ? "White" : "Black"} ${how} ${moves.at(-1).map(brief).join(", ")}`
    : "The empty board";
  if (ply === count) pause();
}

function pause() {
  timer = clearInterval(timer);
  byId("play").textContent = "Play";
}

const step = (by) => showPly(byId("ply").valueAsNumber + by);

function showGame() {
  pause();
  game = games[byId("list").value];
  byId("viewer").hidden = !game;
  if (!game) return;
  byId("white").textContent = game.white;
  byId("black").textContent = game.black;
  byId("result").textContent = [game.result, ...game.faults].join(" ");
  showPly(game.moves.length);
}

function listGames() {
  const wanted = [byId("bot").value, byId("against").value].filter(Boolean);
  const options = document.createDocumentFragment();
  games.forEach(({ id, white, black, winner, faults }, index) => {
    if (!wanted.every((name) => name === white || name === black)) return;
    const score = { white: "1–0", black: "0–1" }[winner] ?? (faults.length ? "0–0" : "½–½");
    const label = `${white} ${score} ${black}${faults.length ? ", forfeit" : ""} (${id})`;
    options.append(new Option(label, index));
  });
  byId("list").replaceChildren(options);
  byId("list").selectedIndex = 0;
  showGame();
}

byId("bot").onchange = byId("against").onchange = listGames;
byId("list").onchange = showGame;
byId("ply").oninput = () => { pause(); step(0); };
byId("back").onclick = () => { pause(); step(-1); };
byId("forward").onclick = () => { pause(); step(1); };
byId("play").onclick = () => {
  if (timer) return pause();
  if (byId("forward").disabled) showPly(0);
  timer = setInterval(step, 700, 1);
  byId("play").textContent = "Pause";
};
byId("list").onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || !game) return;
  event.preventDefault();
  pause();
  step(by);
};
document.addEventListener("click", ({ target }) => {
  const choice = target.closest("[data-bot]")?.dataset;
  if (!choice) return;
  byId("bot").value = choice.bot;
  byId("against").value = choice.against ?? "";
  listGames();
});
byId("board").setAttribute("viewBox", isCircle ? "125 0 350 340" : "0 30 600 220");
document.querySelector(".replay").hidden = false;
listGames();

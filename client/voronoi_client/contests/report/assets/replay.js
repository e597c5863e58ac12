// Follows the page's drawing modules in one script, so their exports are in scope: see `page.py`.
const { rules, games } = JSON.parse(part("data").textContent);
let game, timer;

function drawBoard(moves, label) {
  const position = new Game(rules, moves);
  const { cells, markers, shares } = position.territory();
  const stones = markers.map((marker) => ({
    ...marker, state: marker.ply === moves.length - 1 ? "selected" : "",
    title: `Move ${marker.ply + 1}: ${label(marker)}`,
  }));
  const { width, height, nodes } = position.arena.draw(rules, 430, { cells, markers: stones });
  part("board").setAttribute("viewBox", `0 0 ${width} ${height}`);
  part("board").replaceChildren(...nodes);
  for (const [color, share] of Object.entries(shares)) {
    part(`${color}-share`).textContent = moves.length ? `${(100 * share.toNumber()).toFixed(2)}%` : "";
  }
}

function showPly(wanted) {
  const count = game.moves.length, ply = Math.max(0, Math.min(wanted, count));
  const moves = game.moves.slice(0, ply).map((batch) => batch.map(readPosition));
  const points = moves.flat(), label = (point) => positionLabel(point, points);
  drawBoard(moves, label);
  Object.assign(part("ply"), { max: count, value: ply });
  part("back").disabled = ply === 0;
  part("forward").disabled = ply === count;
  const how = ply <= game.opening ? "is given" : "plays";
  part("move").textContent = ply
    ? `Move ${ply} of ${count}: ${ply % 2 ? "White" : "Black"} ${how} ${moves.at(-1).map(label).join(", ")}`
    : "The empty board";
  if (ply === count) pause();
}

function pause() {
  timer = clearInterval(timer);
  part("play").textContent = "Play";
}

const step = (by) => showPly(part("ply").valueAsNumber + by);

function showGame() {
  pause();
  game = games[part("list").value];
  part("viewer").hidden = !game;
  if (!game) return;
  part("white").textContent = game.white;
  part("black").textContent = game.black;
  part("result").textContent = [game.result, ...game.faults].join(" ");
  showPly(game.moves.length);
}

function listGames() {
  const wanted = [part("bot").value, part("against").value].filter(Boolean);
  const options = document.createDocumentFragment();
  games.forEach(({ id, white, black, winner, faults }, index) => {
    if (!wanted.every((name) => name === white || name === black)) return;
    const score = { white: "1–0", black: "0–1" }[winner] ?? (faults.length ? "0–0" : "½–½");
    const label = `${white} ${score} ${black}${faults.length ? ", forfeit" : ""} (${id})`;
    options.append(new Option(label, index));
  });
  part("list").replaceChildren(options);
  part("list").selectedIndex = 0;
  showGame();
}

part("bot").onchange = part("against").onchange = listGames;
part("list").onchange = showGame;
part("ply").oninput = () => { pause(); step(0); };
part("back").onclick = () => { pause(); step(-1); };
part("forward").onclick = () => { pause(); step(1); };
part("play").onclick = () => {
  if (timer) return pause();
  if (part("forward").disabled) showPly(0);
  timer = setInterval(step, 700, 1);
  part("play").textContent = "Pause";
};
part("list").onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || !game) return;
  event.preventDefault();
  pause();
  step(by);
};
document.addEventListener("click", ({ target }) => {
  const choice = target.closest("[data-bot]")?.dataset;
  if (!choice) return;
  part("bot").value = choice.bot;
  part("against").value = choice.against ?? "";
  listGames();
});
document.querySelector(".replay").hidden = false;
listGames();

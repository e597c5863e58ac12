// The report's game viewer. `page.py` appends this file to the page's rules and drawing modules in
// one script, so their exports are in scope without imports.
const { rules, games } = JSON.parse(byId("data").textContent);
let game, timer;

/** Draw the board after `moves`, and show both shares. `label` formats a point for its tooltip. */
function drawBoard(moves, label) {
  const board = new Game(rules, moves);
  const { cells, stones, shares } = board.territory();
  const labelled = stones.map((stone) => ({
    ...stone, state: stone.ply === moves.length - 1 ? "selected" : "",
    title: `Move ${stone.ply + 1}: ${label(stone)}`,
  }));
  const { width, height, nodes } = board.arena.draw(rules, 430, { cells, stones: labelled });
  byId("board").setAttribute("viewBox", `0 0 ${width} ${height}`);
  byId("board").replaceChildren(...nodes);
  for (const [color, share] of Object.entries(shares)) {
    byId(`${color}-share`).textContent = moves.length ? `${(100 * share.toNumber()).toFixed(2)}%` : "";
  }
}

/** Show the selected game after `wanted` moves, clamped to the game's length. */
function showPly(wanted) {
  const count = game.moves.length, ply = Math.max(0, Math.min(wanted, count));
  const moves = game.moves.slice(0, ply).map((batch) => batch.map(readPosition));
  const points = moves.flat(), label = (point) => positionLabel(point, points);
  drawBoard(moves, label);
  Object.assign(byId("ply"), { max: count, value: ply });
  byId("back").disabled = ply === 0;
  byId("forward").disabled = ply === count;
  const verb = ply <= game.opening ? "is given" : "plays";
  byId("move").textContent = ply
    ? `Move ${ply} of ${count}: ${ply % 2 ? "White" : "Black"} ${verb} ${moves.at(-1).map(label).join(", ")}`
    : "The empty board";
  if (ply === count) pause();
}

/** Stop playing the moves automatically. */
function pause() {
  timer = clearInterval(timer);
  byId("play").textContent = "Play";
}

/** Go forward by `count` moves, or back if `count` is negative. */
const stepMoves = (count) => showPly(byId("ply").valueAsNumber + count);

function showSelectedGame() {
  pause();
  game = games[byId("list").value];
  byId("viewer").hidden = !game;
  if (!game) return;
  byId("white").textContent = game.white;
  byId("black").textContent = game.black;
  byId("result").textContent = [game.result, ...game.faults].join(" ");
  showPly(game.moves.length);
}

/** List the games of the bots chosen in the two filters, and show the first game. */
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
  showSelectedGame();
}

byId("bot").onchange = byId("against").onchange = listGames;
byId("list").onchange = showSelectedGame;
byId("ply").oninput = () => { pause(); stepMoves(0); };
byId("back").onclick = () => { pause(); stepMoves(-1); };
byId("forward").onclick = () => { pause(); stepMoves(1); };
byId("play").onclick = () => {
  if (timer) return pause();
  if (byId("forward").disabled) showPly(0);
  timer = setInterval(stepMoves, 700, 1);
  byId("play").textContent = "Pause";
};
byId("list").onkeydown = (event) => {
  const count = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!count || !game) return;
  event.preventDefault();
  pause();
  stepMoves(count);
};
document.addEventListener("click", ({ target }) => {
  const choice = target.closest("[data-bot]")?.dataset;
  if (!choice) return;
  byId("bot").value = choice.bot;
  byId("against").value = choice.against ?? "";
  listGames();
});
document.querySelector(".replay").hidden = false;
listGames();

// One tournament, live: entering and running it, its standings, its crosstable and its games.

import { keepFresh } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { shownName } from "../rules/phrases.js";
import { planPhrase, statusTag, timingPhrase } from "../tournament/phrases.js";
import { MOST_CROSSED, pairRow, showCrosstable, showStandings } from "../tournament/tables.js";
import { button, copyButton, errorLine } from "../ui/controls.js";
import { card, h, titleBar, update } from "../ui/dom.js";
import { emptyRow, playerLink, scrollingTable } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

const PAIRS_AT_A_TIME = 30;

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export async function tournamentScreen(until, id) {
  const { error, attempt } = errorLine();
  const about = h("div");
  const actions = h("div", { class: "line" });
  const gamesTitle = h("div", { class: "title" });
  const [standings, crosstable] = [scrollingTable("Standings"), scrollingTable("Crosstable")];
  const pairs = h("ul", { class: "rows" });
  const crossNote = h("p", { class: "muted" });
  const cross = card("cross", h("h2", {}, "Crosstable"), crosstable.element, crossNote);
  const more = button("Earlier games", () => {
    limit += PAIRS_AT_A_TIME;
    render();
  });
  const games = h("section", { class: "card", tabindex: -1 }, gamesTitle, pairs, more);
  const counting = h(
    "small",
    {},
    "W–T–L counts pairs: each goes to the larger area over two games.",
  );
  const nobody = h("p", { class: "empty" }, "Nobody has entered yet.");
  /** @type {Tournament} */
  let tournament;
  /** @type {string[]} */
  let between = [];
  let limit = PAIRS_AT_A_TIME;

  async function refresh() {
    tournament = await connection.request("get_tournament", { tournament: id });
    if (!until.aborted) render();
    return isLive(tournament.summary);
  }

  /** @param {string} action @param {string} [warning] @param {string} [player] */
  const change = (action, warning, player) =>
    attempt(async () => {
      if (warning && !confirm(warning)) return;
      await connection.request("change_tournament", { tournament: id, action, player });
      await refresh();
    });

  /** @param {string} name */
  const remove = (name) => change("remove", `Remove ${name}? They cannot join again.`, name);

  /** @param {string[]} names */
  function pick(names) {
    between = names;
    render();
    games.focus();
  }

  function render() {
    const { summary } = tournament;
    setTitle(summary.plan.name);
    update(about, description(tournament));
    update(actions, buttons(tournament, change));
    showStandings(standings, tournament, organises(summary) ? remove : null);
    counting.hidden = summary.plan.scoring !== "territory";
    nobody.hidden = tournament.standings.length > 0;
    showCrosstable(crosstable, tournament, pick);
    const entrants = tournament.standings.length;
    const isPartial = tournament.crosstable_is_partial || entrants > MOST_CROSSED;
    const cut = isPartial ? ` It is partial: the top ${MOST_CROSSED} of ${entrants} entrants.` : "";
    crossNote.textContent = `What each row took from each column. Pick a score for its games.${cut}`;
    cross.hidden = games.hidden = !tournament.pairs.length;
    const chosen = tournament.pairs
      .filter(({ first, second }) => between.every((name) => name === first || name === second))
      .reverse();
    const rows = chosen
      .slice(0, limit)
      .map((pair) => pairRow(pair, summary.plan.format !== "arena"));
    update(pairs, rows.length ? rows : [emptyRow("Their games are on the players’ own pages.")]);
    update(gamesTitle, [
      h("h2", {}, between.length ? between.map(shownName).join(" v ") : "Games"),
      between.length > 0 && button("All games", () => pick([])),
    ]);
    more.hidden = chosen.length <= limit;
  }

  await keepFresh(refresh, until);

  return h(
    "div",
    { class: "stack medium" },
    card("", about, actions, error),
    card("", h("h2", {}, "Standings"), standings.element, nobody, counting),
    cross,
    games,
  );
}

/** @param {TournamentSummary} summary */
function isLive({ status }) {
  return status === "open" || status === "running";
}

/** @param {TournamentSummary} summary */
function organises(summary) {
  return isLive(summary) && connection.isSelf(summary.organiser);
}

/** @param {Tournament} tournament */
function hasEntered({ standings }) {
  return standings.some(({ player, withdrawn }) => connection.isSelf(player.name) && !withdrawn);
}

/** @param {Tournament} tournament */
function description(tournament) {
  const { summary, standings } = tournament;
  const leaders = standings
    .filter(({ rank }) => rank === 1)
    .map(({ player }) => shownName(player.name));
  const isWon = summary.status === "finished" && tournament.pairs.length > 0;
  const won = `${leaders.join(", ")} ${leaders.length > 1 ? "share first place" : "won"}.`;
  const entered = "You have entered. Keep this site open, and your games will open by themselves.";
  return [
    titleBar(summary.plan.name, statusTag(summary)),
    h("p", { class: "muted" }, planPhrase(summary.plan)),
    h(
      "p",
      {},
      "Organised by ",
      playerLink({ name: summary.organiser }),
      `. ${timingPhrase(summary)}`,
    ),
    !!tournament.unrated &&
      h("p", { class: "lesson" }, `Its pairs will not be rated. ${tournament.unrated}`),
    isWon && h("p", { class: "lesson" }, won),
    isLive(summary) && hasEntered(tournament) && h("p", { class: "lesson" }, entered),
  ];
}

/** @param {Tournament} tournament @param {(action: string, warning?: string) => void} change */
function buttons(tournament, change) {
  const { summary } = tournament;
  const isOpen = summary.status === "open";
  const isIn = hasEntered(tournament);
  const canJoin = !isIn && isLive(summary) && (isOpen || summary.plan.format === "arena");
  const leaving = isOpen ? "" : "Withdraw, and give up the games that you have left?";
  return [
    canJoin && button("Join", () => change("join"), { class: "primary" }),
    organises(summary) &&
      isOpen &&
      button("Start now", () => change("start"), { class: isIn && "primary" }),
    isIn &&
      isLive(summary) &&
      button("Withdraw", () => change("withdraw", leaving), { "data-status": summary.status }),
    organises(summary) &&
      button("Call it off", () => change("cancel", "Cancel this tournament for everybody?")),
    copyButton("Copy link", () => location.href),
  ];
}

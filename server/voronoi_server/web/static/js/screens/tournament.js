// The screen at /tournaments/ID.

import { poll } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { shownName } from "../rules/phrases.js";
import { planPhrase, statusTag, timingPhrase } from "../tournament/phrases.js";
import { CROSSTABLE_SIZE, pairRow, showCrosstable, showStandings } from "../tournament/tables.js";
import { button, copyButton, errorLine } from "../ui/controls.js";
import { flexRow, h, setChildren, titleBar } from "../ui/dom.js";
import { playerLink, scrollingTable, setRows } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

const PAIRS_AT_A_TIME = 30;
const TERRITORY_SCORING = "W–T–L counts pairs: each goes to the larger area over two games.";

/**
 * Build a tournament's live screen: its description, buttons, standings, crosstable and games.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function tournamentScreen(signal, id) {
  const { error, attempt } = errorLine();
  const about = h("div");
  const actions = flexRow();
  const gamesTitle = h("div.title");
  const [standings, crosstable] = [scrollingTable("Standings"), scrollingTable("Crosstable")];
  const pairs = h("ul.rows");
  const crossNote = h("p.muted");
  const cross = h("section.card.cross", h("h2", "Crosstable"), crosstable.element, crossNote);
  const more = button("Earlier games", () => {
    limit += PAIRS_AT_A_TIME;
    render();
  });
  const games = h("section.card", { tabindex: -1 }, gamesTitle, pairs, more);
  const scoringNote = h("small", TERRITORY_SCORING);
  const nobody = h("p.empty", "Nobody has entered yet.");
  /** @type {Tournament} */
  let tournament;
  /** @type {string[]} */
  let pickedNames = [];
  let limit = PAIRS_AT_A_TIME;

  /** Fetch and redraw the tournament, and return whether it can still change. */
  async function refresh() {
    tournament = await connection.request("get_tournament", { tournament: id });
    if (!signal.aborted) render();
    return isLive(tournament.summary);
  }

  /**
   * Ask the server for an action on the tournament, such as "join", after the user confirms any
   * `warning`, and then redraw the tournament.
   * @param {string} action @param {string} [warning] @param {string} [player]
   */
  const change = (action, warning, player) =>
    attempt(async () => {
      if (warning && !confirm(warning)) return;
      await connection.request("change_tournament", { tournament: id, action, player });
      await refresh();
    });

  /** @param {string} name */
  const remove = (name) => change("remove", `Remove ${name}? They cannot join again.`, name);

  /**
   * List only the games between these players, or all games if there are no names.
   * @param {string[]} names
   */
  function showGamesOf(names) {
    pickedNames = names;
    render();
    games.focus();
  }

  /** Redraw every part of the screen from the tournament last fetched. */
  function render() {
    const { summary } = tournament;
    setTitle(summary.plan.name);
    setChildren(about, description(tournament));
    setChildren(actions, actionButtons(tournament, change));
    showStandings(standings, tournament, canManage(summary) ? remove : null);
    scoringNote.hidden = summary.plan.scoring !== "territory";
    nobody.hidden = tournament.standings.length > 0;
    showCrosstable(crosstable, tournament, showGamesOf);
    const entrants = tournament.standings.length;
    const isPartial = tournament.crosstable_is_partial || entrants > CROSSTABLE_SIZE;
    const cut = isPartial
      ? ` It is partial: the top ${CROSSTABLE_SIZE} of ${entrants} entrants.`
      : "";
    crossNote.textContent = `What each row took from each column. Pick a score for its games.${cut}`;
    cross.hidden = games.hidden = !tournament.pairs.length;
    const chosen = tournament.pairs
      .filter(({ first, second }) => pickedNames.every((name) => name === first || name === second))
      .reverse();
    const rows = chosen
      .slice(0, limit)
      .map((pair) => pairRow(pair, summary.plan.format !== "arena"));
    setRows(pairs, rows, "Their games are on the players’ own pages.");
    setChildren(gamesTitle, [
      h("h2", pickedNames.length ? pickedNames.map(shownName).join(" v ") : "Games"),
      pickedNames.length > 0 && button("All games", () => showGamesOf([])),
    ]);
    more.hidden = chosen.length <= limit;
  }

  await poll(refresh, signal);

  return h(
    "div.stack.medium",
    h("section.card", about, actions, error),
    h("section.card", h("h2", "Standings"), standings.element, nobody, scoringNote),
    cross,
    games,
  );
}

/** Return whether a tournament is open or running. @param {TournamentSummary} summary */
function isLive({ status }) {
  return status === "open" || status === "running";
}

/**
 * Return whether the player is the organiser of a tournament that is open or running.
 * @param {TournamentSummary} summary
 */
function canManage(summary) {
  return isLive(summary) && connection.isSelf(summary.organiser);
}

/**
 * Return whether the player has entered a tournament, and has not withdrawn.
 * @param {Tournament} tournament
 */
function hasEntered({ standings }) {
  return standings.some(({ player, withdrawn }) => connection.isSelf(player.name) && !withdrawn);
}

/**
 * Create a tournament's heading and the paragraphs on its plan, its timing and its winner.
 * @param {Tournament} tournament
 */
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
    h("p.muted", planPhrase(summary.plan)),
    h("p", "Organised by ", playerLink({ name: summary.organiser }), `. ${timingPhrase(summary)}`),
    !!tournament.unrated && h("p.lesson", `Its pairs will not be rated. ${tournament.unrated}`),
    isWon && h("p.lesson", won),
    isLive(summary) && hasEntered(tournament) && h("p.lesson", entered),
  ];
}

/**
 * Create the buttons that the player can use on a tournament now, such as Join or Start now.
 * @param {Tournament} tournament @param {(action: string, warning?: string) => void} change
 */
function actionButtons(tournament, change) {
  const { summary } = tournament;
  const isOpen = summary.status === "open";
  const isEntered = hasEntered(tournament);
  const canJoin = !isEntered && isLive(summary) && (isOpen || summary.plan.format === "arena");
  const warning = isOpen ? "" : "Withdraw, and give up the games that you have left?";
  return [
    canJoin && button("Join", () => change("join"), { class: "primary" }),
    canManage(summary) &&
      isOpen &&
      button("Start now", () => change("start"), { class: isEntered && "primary" }),
    isEntered &&
      isLive(summary) &&
      button("Withdraw", () => change("withdraw", warning), { "data-status": summary.status }),
    canManage(summary) &&
      button("Call it off", () => change("cancel", "Cancel this tournament for everybody?")),
    copyButton("Copy link", () => location.href),
  ];
}

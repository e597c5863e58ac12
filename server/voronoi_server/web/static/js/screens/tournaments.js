// The screen at /tournaments.

import { poll } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { counted } from "../rules/phrases.js";
import { tournamentForm } from "../tournament/form.js";
import { planPhrase, statusTag } from "../tournament/phrases.js";
import { button, errorLine } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { linkRow, setRows } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

const ABOUT = "People and bots enter alike. Each meeting is a pair of games with colours swapped.";

/**
 * Build the screen that lists the tournaments, with a form to create one.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function tournamentsScreen(signal) {
  setTitle("Tournaments");
  const list = h("ul.rows");
  const { error, attempt } = errorLine();
  /** The pages loaded so far. Only the first is polled. @type {Replies["get_tournaments"][]} */
  const pages = [];
  const more = button("More tournaments", () => attempt(() => loadPage(pages.length)));

  /**
   * Fetch the page with this index, and redraw the list from all pages loaded so far.
   * @param {number} index
   */
  async function loadPage(index) {
    pages[index] = await connection.request("get_tournaments", { after: pages[index - 1]?.next });
    /**
     * The rows by id, because a tournament may have moved between pages and so be in two.
     * @type {Map<string, HTMLElement>}
     */
    const rows = new Map();
    for (const summary of pages.flatMap((page) => page.tournaments)) {
      if (!rows.has(summary.id)) rows.set(summary.id, tournamentRow(summary));
    }
    setRows(list, [...rows.values()], "There are none yet.");
    more.hidden = !pages.at(-1)?.next;
  }

  await poll(async () => {
    await loadPage(0);
    return true;
  }, signal);
  const needsName = h("p", h("a", { href: "/account" }, "Claim a name"), " to create one.");
  return h(
    "div.stack.medium",
    h("div", h("h1", "Tournaments"), h("p.muted", ABOUT)),
    h(
      "details.card",
      h("summary", "New tournament"),
      connection.player?.guest ? needsName : tournamentForm(),
    ),
    h("section.card", h("h2", "Latest"), list, error, more),
  );
}

/**
 * Create the list's row for a tournament, which links to its screen.
 * @param {TournamentSummary} summary
 */
function tournamentRow(summary) {
  const detail = `${counted(summary.entrants, "entrant")} · ${planPhrase(summary.plan)}`;
  const name = h("bdi", summary.plan.name);
  return linkRow(`/tournaments/${summary.id}`, name, detail, statusTag(summary));
}

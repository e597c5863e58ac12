// The list of tournaments, and the way to a new one.

import { keepFresh } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { counted } from "../rules/phrases.js";
import { tournamentForm } from "../tournament/form.js";
import { planPhrase, statusTag } from "../tournament/phrases.js";
import { button, errorLine } from "../ui/controls.js";
import { card, h, update } from "../ui/dom.js";
import { emptyRow, linkRow } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

const ABOUT = "People and bots enter alike. Each meeting is a pair of games with colours swapped.";

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export async function tournamentsScreen(until) {
  setTitle("Tournaments");
  const list = h("ul", { class: "rows" });
  const { error, attempt } = errorLine();
  /** Only the first is kept current. @type {Replies["get_tournaments"][]} */
  const pages = [];
  const more = button("More tournaments", () => attempt(() => load(pages.length)));

  /** @param {number} index */
  async function load(index) {
    pages[index] = await connection.request("get_tournaments", { after: pages[index - 1]?.next });
    /** One may have moved between pages meanwhile. @type {Map<string, HTMLElement>} */
    const rows = new Map();
    for (const summary of pages.flatMap((page) => page.tournaments)) {
      if (!rows.has(summary.id)) rows.set(summary.id, row(summary));
    }
    update(list, rows.size ? [...rows.values()] : [emptyRow("There are none yet.")]);
    more.hidden = !pages.at(-1)?.next;
  }

  await keepFresh(async () => {
    await load(0);
    return true;
  }, until);
  const needsName = h("p", {}, h("a", { href: "/account" }, "Claim a name"), " to create one.");
  return h(
    "div",
    { class: "stack medium" },
    h("div", {}, h("h1", {}, "Tournaments"), h("p", { class: "muted" }, ABOUT)),
    h(
      "details",
      { class: "card" },
      h("summary", {}, "New tournament"),
      connection.player?.guest ? needsName : tournamentForm(),
    ),
    card("", h("h2", {}, "Latest"), list, error, more),
  );
}

/** @param {TournamentSummary} summary */
function row(summary) {
  const detail = `${counted(summary.entrants, "entrant")} · ${planPhrase(summary.plan)}`;
  const name = h("bdi", {}, summary.plan.name);
  return linkRow(`/tournaments/${summary.id}`, name, detail, statusTag(summary));
}

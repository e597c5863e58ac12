// The screen at /.

import { Surface } from "../board/surface.js";
import { HOUSE_BOTS } from "../net/ladder.js";
import { offerGame } from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { randomKey } from "../net/wire.js";
import { Game } from "../rules/game.js";
import { shareLabel } from "../rules/numerals.js";
import { parsePosition } from "../rules/position.js";
import { button, errorLine } from "../ui/controls.js";
import { h, setText } from "../ui/dom.js";
import { lobbyLists } from "../ui/lobby.js";
import { navigate, setTitle } from "../ui/navigation.js";
import { gameOptions } from "../ui/options.js";

const RULES =
  "White and Black take turns placing points on a circle, a line or a square. " +
  "Every spot belongs to whoever has the nearest point. " +
  "When all the points are down, the larger share wins.";
const EXAMPLE = ["0.22", "0.08", "0.68", "0.41", "0.85", "0.55"];

/**
 * Build the home screen: the rules, the three ways to start a game, and the lobby.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export function homeScreen(signal) {
  setTitle("");
  const ladder = h("small.rung");
  const options = gameOptions((rung) => setText(ladder, rung ? rungPhrase(rung) : ""));
  const { error, attempt } = errorLine();
  /** @param {{name: string, bot: boolean}} player */
  const challenge = ({ name, bot }) =>
    attempt(() => offerGame("challenge", { ...options.read(bot), to: name }));
  const playBot = () => challenge({ name: options.bot(), bot: true });
  /** Ask the server for a game against anybody, with the chosen options. */
  const seek = () => offerGame("seek", { ...options.read(), house: options.allowsHouse() });

  /** Create an invitation with the chosen options, and go to its screen. */
  async function invite() {
    const { rated, ...terms } = options.read();
    if (rated) throw new Error("A game by link is unrated. Untick “Rated”, or challenge by name.");
    const { offer } = await connection.request("invite", { ...terms, key: randomKey() });
    navigate(`/invite/${offer.id}`);
  }

  const playButtons = h(
    "div.flex-row.ways",
    button("Play a bot", playBot, { class: "primary" }),
    button("Find an opponent", () => attempt(seek)),
    button("Invite a friend", () => attempt(invite)),
  );
  const learn = h("a", { href: "/learn" }, "Learn to win in ten minutes");
  const pitch = h(
    "div.pitch",
    h("h1", "The Voronoi game"),
    h("p", RULES),
    playButtons,
    h("div.flex-row.onward", ladder, learn),
  );
  const more = h("div.more", error, options.element);
  const hero = h("section.card.hero", pitch, examplePicture(signal), more);
  return h("div.stack", hero, lobbyLists(challenge, signal));
}

/**
 * Describe the next of the server's bots for the player to beat, and its rank among them.
 * @param {ReturnType<typeof import("../net/ladder.js").nextRung>} rung
 */
function rungPhrase({ bot, place, rungs, isClimbed }) {
  if (isClimbed) return `You have beaten ${bot}, the top of the ladder.`;
  return `Rung ${place} of ${rungs}: ${bot}, which ${HOUSE_BOTS[bot]}.`;
}

/**
 * Create the picture of a finished game on the circle that illustrates the rules.
 * @param {AbortSignal} signal
 */
function examplePicture(signal) {
  const moves = EXAMPLE.map((text) => [parsePosition(text)]);
  const game = new Game({ arena: "circle", n: 3, batches: 1 }, moves);
  const { cells, stones, shares } = game.territory();
  const lines = [`White ${shareLabel(shares.white)}`, `Black ${shareLabel(shares.black)}`];
  const label = `A circle with three points each, and the arcs that they own: ${lines.join(", ")}`;
  const picture = new Surface({ class: "example", role: "img", "aria-label": label }, signal);
  picture.show((width) =>
    game.arena.draw(game.rules, width, { cells, stones, lines, hidesScale: true }),
  );
  return picture.element;
}

// An invitation's link: its maker waits here, and whoever else opens it may join.

import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { offerPhrase, termsPhrase } from "../rules/phrases.js";
import { button, copyButton, errorLine, field, textInput } from "../ui/controls.js";
import { card, h, line, update } from "../ui/dom.js";
import { errorCard, go, setTitle } from "../ui/navigation.js";
import { accept } from "../ui/notices.js";

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export function invitationScreen(until, code) {
  setTitle("Invitation");
  const screen = h("div", {}, h("p", { class: "loading" }, "Loading…"));
  let isShown = false;

  async function load() {
    try {
      /** @type {Offered} */
      const { offer, game } = await fetchApi(`invitations/${code}`);
      if (until.aborted) return;
      if (game) return go(`/games/${game}`, { replace: true });
      if (!isShown) update(screen, [(connection.isSelf(offer.by.name) ? host : guest)(offer)]);
      isShown = true;
    } catch (error) {
      if (until.aborted) return;
      isShown = false;
      update(screen, [errorCard(/** @type {Error} */ (error).message)]);
    }
  }

  connection.whenever(load, until);
  return screen;
}

/** @param {Offer} offer */
function host(offer) {
  const url = `${location.origin}/invite/${offer.id}`;
  const address = textInput("link", url, { readonly: true, onfocus: () => address.select() });
  const { error, attempt } = errorLine();
  const share = () => navigator.share({ title: "Play the Voronoi game", url }).catch(() => {});
  const cancel = async () => {
    await connection.request("cancel", { offer: offer.id });
    go("/", { replace: true });
  };
  const local =
    "This address works only on this computer. For a friend elsewhere, start the server with " +
    "--host 0.0.0.0 and open the page by this computer’s network address.";
  return card(
    "narrow",
    h("h1", {}, "Invite a friend"),
    h("p", { class: "muted" }, termsPhrase(offer)),
    field("Send them this link", address, LOOPBACK.test(location.hostname) ? local : ""),
    line(
      copyButton("Copy link", () => url, { class: "primary" }),
      "share" in navigator && button("Share", share),
      button("Cancel", () => attempt(cancel)),
    ),
    error,
    h("p", { class: "busy" }, "The game opens here as soon as they join."),
  );
}

/** @param {Offer} offer */
function guest(offer) {
  const { error, attempt } = errorLine();
  const join = () => accept(offer.id, { replace: true });
  const rules =
    `Take turns placing points on a ${offer.rules.arena}. Every spot belongs to whoever has ` +
    "the nearest point, and the larger share wins.";
  return card(
    "narrow centred",
    h("h1", {}, `${offer.by.name} invites you to play`),
    h("p", {}, rules),
    h("p", { class: "muted" }, offerPhrase(offer)),
    button("Join the game", () => attempt(join), { class: "primary large" }),
    error,
  );
}

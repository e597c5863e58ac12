// The screen at /invite/CODE.

import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { offerPhrase, termsPhrase } from "../rules/phrases.js";
import { button, copyButton, errorLine, field, textInput } from "../ui/controls.js";
import { flexRow, h, setChildren } from "../ui/dom.js";
import { errorCard, navigate, setTitle } from "../ui/navigation.js";
import { acceptOffer } from "../ui/notices.js";

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

/**
 * Build the screen on which an invitation's maker waits, or anybody else may accept it.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export function invitationScreen(signal, code) {
  setTitle("Invitation");
  const screen = h("div", h("p.loading", "Loading…"));
  let isShown = false;

  /** Fetch the invitation and show it, or go to its game if it has been accepted. */
  async function loadInvitation() {
    try {
      /** @type {Offered} */
      const { offer, game } = await fetchApi(`invitations/${code}`);
      if (signal.aborted) return;
      if (game) return navigate(`/games/${game}`, { replace: true });
      if (!isShown)
        setChildren(screen, [(connection.isSelf(offer.by.name) ? waitingCard : joinCard)(offer)]);
      isShown = true;
    } catch (error) {
      if (signal.aborted) return;
      isShown = false;
      setChildren(screen, [errorCard(/** @type {Error} */ (error).message)]);
    }
  }

  connection.onSignedIn(loadInvitation, signal);
  return screen;
}

/**
 * Create the card for an invitation's maker, with the link to share and a Cancel button.
 * @param {Offer} offer
 */
function waitingCard(offer) {
  const url = `${location.origin}/invite/${offer.id}`;
  const address = textInput("link", url, { readonly: true, onfocus: () => address.select() });
  const { error, attempt } = errorLine();
  const share = () => navigator.share({ title: "Play the Voronoi game", url }).catch(() => {});
  const cancel = async () => {
    await connection.request("cancel", { offer: offer.id });
    navigate("/", { replace: true });
  };
  const local =
    "This address works only on this computer. For a friend elsewhere, start the server with " +
    "--host 0.0.0.0 and open the page by this computer’s network address.";
  return h(
    "section.card.narrow",
    h("h1", "Invite a friend"),
    h("p.muted", termsPhrase(offer)),
    field("Send them this link", address, LOOPBACK.test(location.hostname) ? local : ""),
    flexRow(
      copyButton("Copy link", () => url, { class: "primary" }),
      "share" in navigator && button("Share", share),
      button("Cancel", () => attempt(cancel)),
    ),
    error,
    h("p.busy", "The game opens here as soon as they join."),
  );
}

/**
 * Create the card for an invited player, with the terms and a button to join the game.
 * @param {Offer} offer
 */
function joinCard(offer) {
  const { error, attempt } = errorLine();
  const join = () => acceptOffer(offer.id, { replace: true });
  const rules =
    `Take turns placing points on a ${offer.rules.arena}. Every spot belongs to whoever has ` +
    "the nearest point, and the larger share wins.";
  return h(
    "section.card.narrow.centred",
    h("h1", `${offer.by.name} invites you to play`),
    h("p", rules),
    h("p.muted", offerPhrase(offer)),
    button("Join the game", () => attempt(join), { class: "primary large" }),
    error,
  );
}

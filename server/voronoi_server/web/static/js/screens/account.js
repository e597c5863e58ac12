// Claiming a name, signing in with it elsewhere, signing out, and the player's data.

import { deleteAccount, exportAccount } from "../net/account.js";
import { ownGames } from "../net/games.js";
import { adopt, claim, identity, nameKey, signIn } from "../net/identity.js";
import { connection } from "../net/reconnection.js";
import { encode } from "../net/wire.js";
import { button, copyButton, errorLine, field, form, textInput } from "../ui/controls.js";
import { card, h, line, update } from "../ui/dom.js";
import { playerLink } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

/** @import { Identity } from "../net/identity.js" */

/** @type {import("../ui/navigation.js").Screen} */
export function accountScreen(until) {
  setTitle("Account");
  const who = identity();
  const intro = h("div", { class: "muted" });
  const data = h("div", { class: "halves" });
  connection.whenever(() => {
    const { player } = connection;
    if (!player) return;
    update(intro, [h("p", {}, "You are playing as ", playerLink(player), ".")]);
    if (!data.children.length) data.append(exportCard(player.name), deleteCard(player.name));
  }, until);
  const cards = [who && !who.guest ? tokenCard(who) : claimCard(), signInCard()];
  const head = h("div", {}, h("h1", {}, "Account"), intro);
  return h("div", { class: "stack medium" }, head, h("div", { class: "halves" }, ...cards), data);
}

/** @param {() => unknown} change */
async function becomeAnother(change) {
  if (ownGames().length)
    throw new Error("Finish your game first: it belongs to your present name.");
  await change();
  location.reload();
}

function claimCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const { element: error, attempt } = errorLine();
  return form(
    () => attempt(() => claim(name.value.trim()).then(() => location.reload())),
    { class: "card", "aria-label": "Claim" },
    h("h2", {}, "Claim a name"),
    h(
      "p",
      {},
      "A name lets you play rated and run tournaments. Your games come along. It needs no email or password.",
    ),
    field("New name", name, "Up to 24 characters in any script, starting with a letter or digit."),
    error,
    h("button", { class: "primary" }, "Claim this name"),
  );
}

function signInCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const token = textInput("token", "", { type: "password", autocomplete: "current-password" });
  const { element: error, attempt } = errorLine();
  return form(
    () => attempt(() => becomeAnother(() => signIn(name.value.trim(), token.value.trim()))),
    { class: "card", "aria-label": "Sign in" },
    h("h2", {}, "Sign in"),
    field("Your name", name),
    field("Its token", token, "It is on this page, on the device where you claimed the name."),
    error,
    h("button", {}, "Sign in"),
  );
}

/** @param {Identity} who */
function tokenCard({ name, token }) {
  const secret = textInput("token", token, { type: "password", readonly: true });
  const { element: error, attempt } = errorLine();
  const reveal = button("Show", () => {
    secret.type = secret.type === "text" ? "password" : "text";
    reveal.textContent = secret.type === "text" ? "Hide" : "Show";
  });
  const signOut = () => {
    const warning = `Without its token, you cannot sign in as ${name} again. Sign out?`;
    if (confirm(warning)) attempt(() => becomeAnother(() => adopt(null)));
  };
  return card(
    "",
    h("h2", {}, `The key to ${name}`),
    h("p", {}, "Enter your name and this token to sign in on another device. Keep a copy safe."),
    field("Your token", secret, "Whoever has it can play as you."),
    error,
    line(
      copyButton("Copy token", () => token, { class: "primary" }),
      reveal,
      button("Sign out", signOut),
    ),
  );
}

/** @param {string} name */
function exportCard(name) {
  const { element: error, attempt } = errorLine();
  async function download() {
    const file = new Blob([encode(await exportAccount()), "\n"], { type: "application/json" });
    const href = URL.createObjectURL(file);
    h("a", { href, download: `voronoi-${name}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return card(
    "",
    h("h2", {}, "Your data"),
    h(
      "p",
      {},
      "All that the server has on you, as JSON: games, ratings, tournaments and invitations.",
    ),
    error,
    button("Download my data", () => attempt(download)),
  );
}

/** The name must be typed, so no number of clicks can do it. @param {string} name */
function deleteCard(name) {
  const typed = textInput("confirmation");
  const { element: error, attempt } = errorLine();
  function remove() {
    if (nameKey(typed.value) === nameKey(name)) return deleteAccount(name);
    throw new Error(`Nothing was deleted. To delete this account, type ${name} first.`);
  }
  const effect =
    "This cannot be undone. Your ratings go, and your live games are resigned. " +
    "Opponents keep their games, without your name.";
  return form(
    () => attempt(remove),
    { class: "card", "aria-label": "Delete" },
    h("h2", {}, "Delete this account"),
    h("p", {}, effect),
    field(`To confirm, type ${name}`, typed),
    error,
    h("button", { class: "danger" }, "Delete my account"),
  );
}

// Claiming a name, signing in with it elsewhere, signing out, and the player's data.

import { deleteAccount, exportAccount } from "../net/account.js";
import { ownGames } from "../net/games.js";
import { adopt, claim, identity, nameKey, signIn } from "../net/identity.js";
import { connection } from "../net/reconnection.js";
import { encode } from "../net/wire.js";
import { actionForm, button, copyButton, errorLine, field, textInput } from "../ui/controls.js";
import { card, h, line, update } from "../ui/dom.js";
import { playerLink } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

/** @import { Identity } from "../net/identity.js" */

/** @type {import("../ui/navigation.js").ScreenBuilder} */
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

/** @param {string} label @param {string} title @param {() => unknown} action
 * @param {Child[]} fields @param {Child} submit */
function formCard(label, title, action, fields, submit) {
  const attributes = { class: "card", "aria-label": label };
  return actionForm(action, attributes, [h("h2", {}, title), ...fields], submit);
}

function claimCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const action = () => claim(name.value.trim()).then(() => location.reload());
  const about =
    "A name lets you play rated and run tournaments. Your games come along. It needs no email or password.";
  const hint = "Up to 24 characters in any script, starting with a letter or digit.";
  const fields = [h("p", {}, about), field("New name", name, hint)];
  const submit = h("button", { class: "primary" }, "Claim this name");
  return formCard("Claim", "Claim a name", action, fields, submit);
}

function signInCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const token = textInput("token", "", { type: "password", autocomplete: "current-password" });
  const action = () => becomeAnother(() => signIn(name.value.trim(), token.value.trim()));
  const hint = "It is on this page, on the device where you claimed the name.";
  const fields = [field("Your name", name), field("Its token", token, hint)];
  return formCard("Sign in", "Sign in", action, fields, h("button", {}, "Sign in"));
}

/** @param {Identity} who */
function tokenCard({ name, token }) {
  const secret = textInput("token", token, { type: "password", readonly: true });
  const { error, attempt } = errorLine();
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
  const { error, attempt } = errorLine();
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
  function remove() {
    if (nameKey(typed.value) === nameKey(name)) return deleteAccount(name);
    throw new Error(`Nothing was deleted. To delete this account, type ${name} first.`);
  }
  const effect =
    "This cannot be undone. Your ratings go, and your live games are resigned. " +
    "Opponents keep their games, without your name.";
  const fields = [h("p", {}, effect), field(`To confirm, type ${name}`, typed)];
  const submit = h("button", { class: "danger" }, "Delete my account");
  return formCard("Delete", "Delete this account", remove, fields, submit);
}

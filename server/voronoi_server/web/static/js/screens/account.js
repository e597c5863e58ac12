// The screen at /account.

import { ownGames } from "../net/games.js";
import {
  becomeNewGuest,
  claimName,
  nameKey,
  signIn,
  storedIdentity,
  storeIdentity,
} from "../net/identity.js";
import { connection } from "../net/reconnection.js";
import { encode } from "../net/wire.js";
import { actionForm, button, copyButton, errorLine, field, textInput } from "../ui/controls.js";
import { flexRow, h, setChildren } from "../ui/dom.js";
import { playerLink } from "../ui/listings.js";
import { setTitle } from "../ui/navigation.js";

/** @import { Identity } from "../net/identity.js" */

/**
 * Build the screen for claiming a name, signing in and out, and exporting or deleting an account.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export function accountScreen(signal) {
  setTitle("Account");
  const who = storedIdentity();
  const intro = h("div.muted");
  const data = h("div.stack.halves");
  connection.onSignedIn(() => {
    const { player } = connection;
    if (!player) return;
    setChildren(intro, [h("p", "You are playing as ", playerLink(player), ".")]);
    if (!data.children.length) data.append(exportCard(player.name), deleteCard(player.name));
  }, signal);
  const cards = [who && !who.guest ? tokenCard(who) : claimCard(), signInCard()];
  const head = h("div", h("h1", "Account"), intro);
  return h("div.stack.medium", head, h("div.stack.halves", ...cards), data);
}

/**
 * Run a change of identity and reload the page, or throw if the player has a live game.
 * @param {() => unknown} change
 */
async function switchIdentity(change) {
  if (ownGames().length)
    throw new Error("Finish your game first: it belongs to your present name.");
  await change();
  location.reload();
}

/**
 * Create a card that is a form, which runs `action` on submit and shows any error.
 * @param {string} label @param {string} title @param {() => unknown} action
 * @param {Child[]} fields @param {Child} submit
 */
function formCard(label, title, action, fields, submit) {
  const attributes = { class: "card", "aria-label": label };
  return actionForm(action, attributes, [h("h2", title), ...fields], submit);
}

/** Create the form with which a guest claims a name. */
function claimCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const action = () => claimName(name.value.trim()).then(() => location.reload());
  const about =
    "A name lets you play rated and run tournaments. Your games come along. It needs no email or password.";
  const hint = "Up to 24 characters in any script, starting with a letter or digit.";
  const fields = [h("p", about), field("New name", name, hint)];
  const submit = h("button.primary", "Claim this name");
  return formCard("Claim", "Claim a name", action, fields, submit);
}

/** Create the form for signing in with a name and its token. */
function signInCard() {
  const name = textInput("name", "", { autocomplete: "username", dir: "auto" });
  const token = textInput("token", "", { type: "password", autocomplete: "current-password" });
  const action = () => switchIdentity(() => signIn(name.value.trim(), token.value.trim()));
  const hint = "It is on this page, on the device where you claimed the name.";
  const fields = [field("Your name", name), field("Its token", token, hint)];
  return formCard("Sign in", "Sign in", action, fields, h("button", "Sign in"));
}

/**
 * Create the card on which a named player can see and copy their token, or sign out.
 * @param {Identity} who
 */
function tokenCard({ name, token }) {
  const secret = textInput("token", token, { type: "password", readonly: true });
  const { error, attempt } = errorLine();
  const reveal = button("Show", () => {
    secret.type = secret.type === "text" ? "password" : "text";
    reveal.textContent = secret.type === "text" ? "Hide" : "Show";
  });
  const signOut = () => {
    const warning = `Without its token, you cannot sign in as ${name} again. Sign out?`;
    if (confirm(warning)) attempt(() => switchIdentity(() => storeIdentity(null)));
  };
  return h(
    "section.card",
    h("h2", `The key to ${name}`),
    h("p", "Enter your name and this token to sign in on another device. Keep a copy safe."),
    field("Your token", secret, "Whoever has it can play as you."),
    error,
    flexRow(
      copyButton("Copy token", () => token, { class: "primary" }),
      reveal,
      button("Sign out", signOut),
    ),
  );
}

/** Create the card that downloads the player's data as a JSON file. @param {string} name */
function exportCard(name) {
  const { error, attempt } = errorLine();
  async function downloadData() {
    const file = new Blob([encode(await exportAccount()), "\n"], { type: "application/json" });
    const href = URL.createObjectURL(file);
    h("a", { href, download: `voronoi-${name}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return h(
    "section.card",
    h("h2", "Your data"),
    h("p", "All that the server has on you, as JSON: games, ratings, tournaments and invitations."),
    error,
    button("Download my data", () => attempt(downloadData)),
  );
}

/** Fetch all the server's data on the player, and merge its pages into one object. */
async function exportAccount() {
  /** @type {Record<string, any>} */
  const data = {};
  let after = null;
  do {
    /** @type {Replies["export_account"]} */
    const { id, type, next, ...page } = await connection.request("export_account", { after });
    for (const [field, value] of Object.entries(page)) {
      data[field] = Array.isArray(value) ? (data[field] ?? []).concat(value) : value;
    }
    after = next;
  } while (after);
  return data;
}

/**
 * Create the form that deletes the account. The name must be typed, so no stray click can do it.
 * @param {string} name
 */
function deleteCard(name) {
  const typed = textInput("confirmation");
  async function deleteIfConfirmed() {
    if (nameKey(typed.value) !== nameKey(name))
      throw new Error(`Nothing was deleted. To delete this account, type ${name} first.`);
    await connection.request("delete_account", { name });
    becomeNewGuest(name, `The account ${name} has been deleted.`);
  }
  const effect =
    "This cannot be undone. Your ratings go, and your live games are resigned. " +
    "Opponents keep their games, without your name.";
  const fields = [h("p", effect), field(`To confirm, type ${name}`, typed)];
  const submit = h("button.danger", "Delete my account");
  return formCard("Delete", "Delete this account", deleteIfConfirmed, fields, submit);
}

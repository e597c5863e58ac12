// Who this browser is: a name, and the token that guards it.

import { recall, remember } from "./storage.js";
import { decode, dial, fetchApi, Refused, randomKey, unreachable } from "./wire.js";

/** @typedef {{name: string, token: string, guest: boolean}} Identity */

/** @type {string | undefined} */
let reason;

/** @returns {Identity | null} */
export function identity() {
  return recall("identity", null);
}

/** @param {Identity | null} who */
export function adopt(who) {
  remember("identity", who);
}

/** An account is no more, so every tab that had it becomes a new guest, and says why.
 * @param {string} name @param {string} why */
export function abandon(name, why) {
  remember("abandoned", { name, why: `${why} You are a new guest.` });
  if (identity()?.name === name) adopt(null); // or another tab has seen to it
  reloadAsAnother(name);
}

/** @param {string} name who this tab has been */
export function reloadAsAnother(name) {
  const abandoned = recall("abandoned", { name: "", why: "" });
  // Two tabs can each become a new guest, and the one that gives way must still say why.
  const why = abandoned.name === name ? abandoned.why : identity()?.guest && reason;
  if (why) history.replaceState({ why }, "");
  location.reload();
}

/** Why the page was reloaded as a new guest, if it was. It is told once. */
export function reasonForReload() {
  reason = history.state?.why;
  if (reason) history.replaceState(null, "");
  return reason;
}

/** Names with the same key are one name. @param {string} name */
export function nameKey(name) {
  const words = name.normalize("NFKC").replaceAll("\u200e", "").trim().split(/\s+/);
  return words.join(" ").toLowerCase();
}

/** The server says that this guest has a name now. @param {string} guest @param {string} why */
export function followClaim(guest, why) {
  if (identity()?.name === guest) {
    // Its answer was lost, or is on its way.
    const claimed = recall("claiming", /** @type {Identity | null} */ (null));
    if (!claimed) return abandon(guest, why);
    adopt(claimed);
    remember(`claim.${nameKey(claimed.name)}`, null);
    remember("claiming", null);
  }
  location.reload();
}

/** The token is saved first, so that a lost answer cannot lose the name. A guest's games come along.
 * @param {string} name */
export async function claim(name) {
  const key = `claim.${nameKey(name)}`;
  const token = recall(key, randomKey());
  if (!remember(key, token)) {
    throw new Error("This browser lets the page save nothing, so it could not keep a name.");
  }
  const who = identity();
  const earlier = recall("claiming", null);
  remember("claiming", { name, token, guest: false });
  try {
    await enter(name, token, who?.guest ? { guest: who.name, guest_token: who.token } : {});
  } catch (error) {
    if (error instanceof Refused && error.code !== "unreachable") remember("claiming", earlier);
    if (error instanceof Refused && error.code.includes("name")) remember(key, null);
    throw error;
  }
  remember(key, null);
  remember("claiming", null);
}

/** @param {string} name @param {string} token */
export async function signIn(name, token) {
  // Saying hello with a mistyped name would claim it.
  await fetchApi(`players/${encodeURIComponent(name)}`).catch((error) => {
    throw error.code === "not_found" ? new Error(`Nobody is called “${name}”.`) : error;
  });
  await enter(name, token).catch((error) => {
    throw error.code === "name_taken" ? new Error(`That is not the token of ${name}.`) : error;
  });
}

/** @param {string} name @param {string} token */
async function enter(name, token, more = {}) {
  const socket = dial({ name, token, ...more });
  const answer = await new Promise((resolve, reject) => {
    socket.onmessage = ({ data }) => resolve(decode(data));
    socket.onclose = () => reject(unreachable());
  });
  socket.close();
  if (answer.type === "error") throw new Refused(answer);
  remember("abandoned", null); // a deleted name can be claimed again
  adopt({ name: answer.player.name, token, guest: answer.player.guest });
}

// The name and token with which this browser signs in.

import { getStored, setStored } from "./storage.js";
import { decode, fetchApi, openSocket, RequestError, randomKey, unreachableError } from "./wire.js";

/** @typedef {{name: string, token: string, guest: boolean}} Identity */

/** @type {string | undefined} */
let reloadReason;

/**
 * Return the name and token that this browser has stored, or null if it has none.
 * @returns {Identity | null}
 */
export function storedIdentity() {
  return getStored("identity", null);
}

/**
 * Store the name and token to sign in with, or with null remove them.
 * @param {Identity | null} who
 */
export function storeIdentity(who) {
  setStored("identity", who);
}

/**
 * Drop an account that no longer exists, so that each of its tabs reloads as a new guest and shows
 * `why`.
 * @param {string} name @param {string} why
 */
export function becomeNewGuest(name, why) {
  setStored("abandoned", { name, why: `${why} You are a new guest.` });
  if (storedIdentity()?.name === name) storeIdentity(null); // unless another tab already has
  reloadWithNewIdentity(name);
}

/**
 * Reload the page because the stored identity has changed, keeping any reason to show afterwards.
 * @param {string} name who this tab has been
 */
export function reloadWithNewIdentity(name) {
  const abandoned = getStored("abandoned", { name: "", why: "" });
  // Two tabs can each become a new guest, and the one that loses the race must still say why.
  const why = abandoned.name === name ? abandoned.why : storedIdentity()?.guest && reloadReason;
  if (why) history.replaceState({ why }, "");
  location.reload();
}

/** Return why the page was reloaded as a new guest, if it was, and clear the reason. */
export function takeReloadReason() {
  reloadReason = history.state?.why;
  if (reloadReason) history.replaceState(null, "");
  return reloadReason;
}

/**
 * Return a name normalised for comparison. Names with the same key count as one name.
 * @param {string} name
 */
export function nameKey(name) {
  const words = name.normalize("NFKC").replaceAll("\u200e", "").trim().split(/\s+/);
  return words.join(" ").toLowerCase();
}

/**
 * Reload the page under the name that a guest has registered, after the server says that the guest
 * was renamed. If another browser registered it, become a new guest and show `why`.
 * @param {string} guest @param {string} why
 */
export function recoverClaim(guest, why) {
  if (storedIdentity()?.name === guest) {
    // The reply to the claim was lost, or is still on its way.
    const claimed = getStored("claiming", /** @type {Identity | null} */ (null));
    if (!claimed) return becomeNewGuest(guest, why);
    storeIdentity(claimed);
    setStored(`claim.${nameKey(claimed.name)}`, null);
    setStored("claiming", null);
  }
  location.reload();
}

/**
 * Register a name with a new token, and move the current guest's games to it. The token is stored
 * first, so that a lost reply cannot lose the name.
 * @param {string} name
 */
export async function claimName(name) {
  const key = `claim.${nameKey(name)}`;
  const token = getStored(key, randomKey());
  if (!setStored(key, token)) {
    throw new Error("This browser lets the page save nothing, so it could not keep a name.");
  }
  const who = storedIdentity();
  const earlier = getStored("claiming", null);
  setStored("claiming", { name, token, guest: false });
  try {
    await authenticate(name, token, who?.guest ? { guest: who.name, guest_token: who.token } : {});
  } catch (error) {
    if (error instanceof RequestError && error.code !== "unreachable")
      setStored("claiming", earlier);
    if (error instanceof RequestError && error.code.includes("name")) setStored(key, null);
    throw error;
  }
  setStored(key, null);
  setStored("claiming", null);
}

/**
 * Check an existing name and its token with the server, and store them if they match.
 * @param {string} name @param {string} token
 */
export async function signIn(name, token) {
  // Saying hello with a mistyped name would claim it.
  await fetchApi(`players/${encodeURIComponent(name)}`).catch((error) => {
    throw error.code === "not_found" ? new Error(`Nobody is called “${name}”.`) : error;
  });
  await authenticate(name, token).catch((error) => {
    throw error.code === "name_taken" ? new Error(`That is not the token of ${name}.`) : error;
  });
}

/**
 * Send `hello` on a temporary socket, and store the identity if the server accepts it.
 * @param {string} name @param {string} token
 */
async function authenticate(name, token, extraFields = {}) {
  const socket = openSocket({ name, token, ...extraFields });
  const answer = await new Promise((resolve, reject) => {
    socket.onmessage = ({ data }) => resolve(decode(data));
    socket.onclose = () => reject(unreachableError());
  });
  socket.close();
  if (answer.type === "error") throw new RequestError(answer);
  setStored("abandoned", null); // a deleted name can be claimed again
  storeIdentity({ name: answer.player.name, token, guest: answer.player.guest });
}

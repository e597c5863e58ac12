// Exports and deletes the player's account.

import { becomeNewGuest } from "./identity.js";
import { connection } from "./reconnection.js";

/** Fetch all the server's data on the player, and merge its pages into one object. */
export async function exportAccount() {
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
 * Delete the player's account on the server, and reload the page as a new guest.
 * @param {string} name
 */
export async function deleteAccount(name) {
  await connection.request("delete_account", { name });
  becomeNewGuest(name, `The account ${name} has been deleted.`);
}

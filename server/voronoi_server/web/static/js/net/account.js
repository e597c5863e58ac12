// The player's own data: taking a copy, and deleting it.

import { abandon } from "./identity.js";
import { connection } from "./reconnection.js";

/** All that the server has on the player, with the lists of its pages joined. */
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

/** @param {string} name */
export async function deleteAccount(name) {
  await connection.request("delete_account", { name });
  abandon(name, `The account ${name} has been deleted.`);
}

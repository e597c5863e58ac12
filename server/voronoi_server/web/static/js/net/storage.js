// What this browser remembers. Where storage is refused, it lasts until the page is left.

/** @type {Map<string, string>} */
const unsaved = new Map();

/** @template T @param {string} key @param {T} otherwise @returns {T} */
export function recall(key, otherwise) {
  try {
    const text = unsaved.get(key) ?? localStorage.getItem(`voronoi.${key}`);
    return JSON.parse(text ?? "null") ?? otherwise;
  } catch {
    return otherwise;
  }
}

/** Null forgets. Says whether it will outlast the page. @param {string} key @param {unknown} value */
export function remember(key, value) {
  try {
    if (value === null) localStorage.removeItem(`voronoi.${key}`);
    else localStorage.setItem(`voronoi.${key}`, JSON.stringify(value));
    unsaved.delete(key);
    return true;
  } catch {
    unsaved.set(key, JSON.stringify(value));
    return false;
  }
}

const HAND_OVER_MS = 60_000;

/** Leave something for the next page in this tab, if that comes soon.
 * @param {string} key @param {unknown} value */
export function handOver(key, value) {
  try {
    sessionStorage.setItem(`voronoi.${key}`, JSON.stringify({ value, at: Date.now() }));
  } catch {
    // The next page starts afresh.
  }
}

/** @template T @param {string} key @param {T} otherwise @returns {T} */
export function takeOver(key, otherwise) {
  try {
    const left = JSON.parse(sessionStorage.getItem(`voronoi.${key}`) ?? "null");
    sessionStorage.removeItem(`voronoi.${key}`);
    return Date.now() - left?.at < HAND_OVER_MS ? left.value : otherwise;
  } catch {
    return otherwise;
  }
}

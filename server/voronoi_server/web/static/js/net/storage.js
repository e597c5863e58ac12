// JSON values in the browser's storage. If localStorage is blocked, they are kept in memory.

/** @type {Map<string, string>} */
const unsaved = new Map();

/**
 * Return the value stored under a key, or `fallback` if there is none.
 * @template T @param {string} key @param {T} fallback @returns {T}
 */
export function getStored(key, fallback) {
  try {
    const text = unsaved.get(key) ?? localStorage.getItem(`voronoi.${key}`);
    return JSON.parse(text ?? "null") ?? fallback;
  } catch {
    return fallback;
  }
}

/**
 * Store a value under a key, or with null remove it. Return whether it will survive a reload.
 * @param {string} key @param {unknown} value
 */
export function setStored(key, value) {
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

const NEXT_PAGE_MS = 60_000;

/**
 * Save a value for the next page that this tab loads, if that is within a minute.
 * @param {string} key @param {unknown} value
 */
export function saveForNextPage(key, value) {
  try {
    sessionStorage.setItem(`voronoi.${key}`, JSON.stringify({ value, at: Date.now() }));
  } catch {
    // Storage is blocked, so the next page starts without the value.
  }
}

/**
 * Remove and return the value that this tab's last page saved, or `fallback` if it is missing or
 * old.
 * @template T @param {string} key @param {T} fallback @returns {T}
 */
export function takeFromLastPage(key, fallback) {
  try {
    const saved = JSON.parse(sessionStorage.getItem(`voronoi.${key}`) ?? "null");
    sessionStorage.removeItem(`voronoi.${key}`);
    return Date.now() - saved?.at < NEXT_PAGE_MS ? saved.value : fallback;
  } catch {
    return fallback;
  }
}

/** Something to listen to. @template [T=void] */
export class Topic {
  /** @type {Set<(news: T) => void>} */
  #listeners = new Set();

  /** @param {(news: T) => void} listener @param {AbortSignal} [until] */
  on(listener, until) {
    if (until?.aborted) return;
    this.#listeners.add(listener);
    until?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  /** @param {T} news */
  tell(news) {
    for (const listener of [...this.#listeners]) {
      if (this.#listeners.has(listener)) listener(news);
    }
  }
}

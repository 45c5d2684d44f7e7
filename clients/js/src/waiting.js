// Waiting for a while, for news, or for a signal, without leaving timers or listeners behind.

/** Lets any number of waiters go on when something has happened. */
export class Bell {
  /** @type {Set<() => void>} */
  #waiters = new Set();

  ring() {
    [...this.#waiters].forEach((wake) => wake());
  }

  /**
   * Resolves at the next ring, when the signal aborts, or after the time.
   * @param {AbortSignal} signal
   * @param {number} [ms]
   * @returns {Promise<void>}
   */
  wait(signal, ms) {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal.removeEventListener("abort", wake);
        this.#waiters.delete(wake);
        resolve();
      };
      const timer = ms === undefined ? undefined : setTimeout(wake, ms);
      this.#waiters.add(wake);
      signal.addEventListener("abort", wake);
      if (signal.aborted) wake();
    });
  }
}

/**
 * @param {AbortSignal} signal
 * @param {number} ms
 */
export function pause(signal, ms) {
  return new Bell().wait(signal, ms);
}

/**
 * How long to wait after so many failures in a row. It is partly random, so that clients do not all return at once.
 * @param {number} failures
 */
export function backoff(failures) {
  return Math.min(3000, 50 * 2 ** failures) * (0.5 + Math.random() / 2);
}

/**
 * Runs work with a controller that the signal also aborts, and that is aborted afterwards.
 * @template T
 * @param {AbortSignal | undefined} signal
 * @param {(controller: AbortController) => Promise<T>} work
 */
export async function abortable(signal, work) {
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  try {
    return await work(controller);
  } finally {
    signal?.removeEventListener("abort", abort);
    controller.abort();
  }
}

// Slow work on the page's own thread, such as drawing figures, with breaks in which a key or Stop is heard.

/** The work between two breaks, unless one piece takes longer. */
const STRETCH_MS = 30;

let queue: Promise<unknown> = Promise.resolve();
let lastBreak = 0;

/** Does a piece of work after those that were asked for before it. */
export function inTurn<T>(work: () => T | Promise<T>): Promise<T> {
  const done = queue.then(async () => {
    // A hidden tab has no reader to hear, and its timers take a second.
    if (!document.hidden && performance.now() - lastBreak > STRETCH_MS) {
      await new Promise((resume) => setTimeout(resume));
      lastBreak = performance.now();
    }
    return work();
  });
  queue = done.catch(() => {});
  return done;
}

/** Bad input. The message is one sentence that names the cause and the place. */
export class InputError extends Error {
  override name = "InputError";
}

/** The fewest letters to add, drop, change, or swap with a neighbour, that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let [before, previous] = [[0], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && j > 1 ? before[j - 2] + 1 : Infinity;
      const changed = previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, changed, swapped);
    }
    [before, previous] = [previous, current];
  }
  return previous[b.length];
}

/** The known name that `name` is most likely a misspelling of. A slip spoils at most one letter in three. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > 100) return undefined;
  let best: string | undefined;
  let least = Math.floor((name.length === 2 ? 3 : name.length) / 3) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** The end of a sentence about an unknown name: a likely correction, or else the first few choices. */
export function suggestion(name: string, known: readonly string[]): string {
  const closest = closestName(name, known);
  if (closest !== undefined) return `; did you mean "${closest}"?`;
  if (known.length === 0) return ".";
  return `; the choices are ${known.slice(0, 16).join(", ")}${known.length > 16 ? ", …" : ""}.`;
}

/** Throws unless `options` is an object with known keys only. `place` names the call, as in "solve". */
export function checkKeys(options: unknown, known: readonly string[], place: string, noun = "option"): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new InputError(`The ${noun}s of ${place} must be given as an object.`);
  for (const key of Object.keys(options))
    if (!known.includes(key)) throw new InputError(`Unknown ${noun} "${key}" in ${place}${suggestion(key, known)}`);
}

/** A problem that is well formed, but whose derivatives or factors do not fit. `solve` makes a status of it. */
export class TooLarge extends InputError {}

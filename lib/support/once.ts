/** A function that makes its value at the first call, and gives the same one afterwards. */
export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

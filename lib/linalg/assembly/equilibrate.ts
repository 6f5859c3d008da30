import { Ints, Reals } from "../../support/assembly/heap";
import { larger } from "./kernel";

const EXPONENT_BITS: u64 = 0x7ff0000000000000;

/** The power of two at or below 1/size, or 1 where there is none. Scaling by it is exact. */
function scaleFor(size: f64): f64 {
  const scale = reinterpret<f64>(reinterpret<u64>(1 / size) & EXPONENT_BITS);
  return scale > 0 && scale < Infinity ? scale : 1;
}

/**
 * Overwrites A with S A S, in which the largest entry of each row is near 1, so that the pivot test does not depend on
 * units. One step of Ruiz's method makes all entries at most 1; then each scale in turn rises as far as it can.
 */
export function equilibrate(size: i32, columnStart: Ints, row: Ints, values: Reals, scale: Reals, work: Reals): void {
  work.clear(size);
  for (let j = 0; j < size; j++) {
    let largest = work[j];
    for (let p = columnStart[j], end = columnStart[j + 1]; p < end; p++) {
      const entry = abs(values[p]);
      largest = larger(largest, entry);
      work[row[p]] = larger(work[row[p]], entry);
    }
    scale[j] = scaleFor(sqrt(largest));
    work[j] = 0;
  }
  for (let j = 0; j < size; j++) {
    const start = columnStart[j];
    const end = columnStart[j + 1];
    let largest = larger(work[j], sqrt(abs(values[start])));
    for (let p = start + 1; p < end; p++) largest = larger(largest, abs(values[p]) * scale[row[p]]);
    const raised = (scale[j] = scaleFor(largest));
    for (let p = start + 1; p < end; p++) work[row[p]] = larger(work[row[p]], abs(values[p]) * raised);
  }
  for (let j = 0; j < size; j++)
    for (let p = columnStart[j], end = columnStart[j + 1]; p < end; p++)
      values[p] = values[p] * scale[j] * scale[row[p]];
}

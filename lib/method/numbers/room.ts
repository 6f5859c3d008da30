// How many numbers of an arithmetic the heap has room for.
import { heapBytes } from "../../platform/heap.js";

/** A double may be boxed. A many-digit number is an object with an array, which holds 7 digits in 8 bytes and has slack. */
const bytesOfNumber = (digits?: number) => (digits === undefined ? 16 : 250 + 2 * digits);

/** All the values that are alive may take half the heap. An operation needs room for its result, and for copies. */
export const mostHeld = (digits?: number): number => Math.floor(heapBytes() / 2 / bytesOfNumber(digits));

export const inDigits = (digits?: number): string => (digits === undefined ? "" : ` of ${digits} digits`);

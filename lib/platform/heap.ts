// JavaScript ends the whole process when its heap is full, so input that would fill it has to be refused beforehand.
import { platform } from "./index.js";

/** The bytes that long-lived objects may take. A browser does not tell, and is taken to have Node's usual 4 GB. */
export const heapBytes = (): number => platform.heapBytes?.() ?? 2 ** 32;

/** The end of a sentence about input that is too large for the heap. */
export const moreHeap = (): string =>
  `a heap of this size can hold${platform.heapBytes ? "; Node's option --max-old-space-size gives it more" : ""}.`;

export { heapEnd } from "../../support/assembly/heap";

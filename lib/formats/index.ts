export { readNl } from "./nl/read.js";

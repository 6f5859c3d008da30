export { readNl } from "./nl/read.js";
export { readProblem, saveProblem } from "./problem-file.js";

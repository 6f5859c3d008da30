import type { Collection, Gallery, GalleryProblem } from "../../gallery/index.js";
import { COUNTS } from "../../gallery/selection.js";
import { notesOn } from "../../model/formula/formula-problem.js";
import type { Problem } from "../../model/problem.js";
import {
  code,
  counted,
  heading,
  joined,
  note,
  prose,
  rich,
  sentence,
  table,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { statementView } from "./statement.js";

export function sizesOf({ n, m, rowLower, rowUpper, lower, upper }: Problem): string {
  const equations = rowLower.filter((limit, i) => limit === rowUpper[i]).length;
  const fixed = lower.filter((limit, j) => limit === upper[j]).length;
  const bounds = lower.filter(Number.isFinite).length + upper.filter(Number.isFinite).length - 2 * fixed;
  const sizes = [
    counted(n, "variable") + (fixed > 0 ? ` (${fixed} fixed)` : ""),
    m > equations && counted(m - equations, "inequality", "inequalities"),
    equations > 0 && counted(equations, "equation"),
    bounds > 0 && counted(bounds, "bound"),
  ];
  return sizes.filter(Boolean).join(" · ");
}

export function problemView(problem: Problem & Partial<Pick<GalleryProblem, "title" | "description">>): View {
  const { title, name, description, expressions, approximated } = problem;
  const estimates = approximated.length > 0 ? ` From finite differences: ${approximated.join(", ")}.` : "";
  return view(
    heading(title ?? name ?? "Problem", sizesOf(problem)),
    !!description && sentence(prose(description)),
    statementView(problem),
    notesOn(problem).map((text) => verdict("warn", text)),
    !expressions && note(`The functions are given by callbacks.${estimates}`),
  );
}

export function galleryView(gallery: Gallery): View {
  const { all } = gallery;
  const builders = Object.entries(gallery).flatMap(([name, entry]) => (typeof entry === "function" ? [name] : []));
  return view(
    heading("The gallery", `${all.length} problems with known solutions`),
    table({
      columns: ["name", "problem", "variables", "constraints", { title: "optimum", digits: 7 }],
      rows: all.map(({ name, title, n, m, known }) => [code(name), title, n, m, known.objective]),
      maxRows: Infinity,
    }),
    note(rich`${code("gallery.disc")} is a problem, and ${code("gallery.disc.z")} a point near its solution.`),
    note(rich`These build a problem of any size: ${joined(builders.map((name) => code(`gallery.${name}(n)`)))}.`),
  );
}

export function collectionView({ all }: Collection): View {
  const counts = ["variables", "equations", "inequalities", "nonlinear", "bounds"] as const;
  const ownTitle = (title: string) => (title.startsWith("Hock and Schittkowski") ? "" : title);
  return view(
    heading("Hock and Schittkowski's collection", `${all.length} problems with known optima`),
    table({
      columns: ["name", ...counts, { title: "optimum", digits: 7 }, "known as"],
      rows: all.map((one) => [
        code(one.name),
        ...counts.map((key) => COUNTS[key](one)),
        one.known.objective,
        ownTitle(one.title),
      ]),
      maxRows: Infinity,
    }),
    note(
      rich`${code("hockSchittkowski.hs071")} is a problem, and ${code("hockSchittkowski.select({ variables: 2 })")} chooses by these counts.`,
    ),
  );
}

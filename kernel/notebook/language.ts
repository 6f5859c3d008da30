// Which notebooks are ours to run.
import { InputError } from "../../lib/support/errors.js";
import type { Notebook } from "./types.js";

/** How a notebook's metadata names this kernel. */
export const KERNELSPEC = { name: "epm", display_name: "EPM (TypeScript)", language: "typescript" } as const;

/** Stock tslab's notebooks, in either of its languages, are near enough to run. */
export function checkLanguage({ metadata }: Notebook, path: string): void {
  const { kernelspec, language_info: info } = metadata;
  const name = String(kernelspec?.name ?? "");
  if ([KERNELSPEC.name, "tslab", "jslab"].includes(name)) return;
  const language = String(kernelspec?.language ?? info?.name ?? "");
  if (/^(type|java)script$/i.test(language) || name + language === "") return;
  const kernel = JSON.stringify(kernelspec?.display_name || name || language);
  throw new InputError(`"${path}" is a notebook for the kernel ${kernel}, not for "${KERNELSPEC.display_name}".`);
}

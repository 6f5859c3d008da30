// Gets at the large parts of a page, whether it holds them or they lie beside it. See ../document.ts.
import { unpack } from "../packing.js";

/** The article's script and a live page's are separate bundles, so what they share is kept on the element. */
type Holder = HTMLScriptElement & { packed?: Promise<string>; ran?: Promise<void> };

const holderOf = (id: string): Holder | null => document.querySelector(`body > script#${id}`);

export const hasPart = (id: string): boolean => holderOf(id) !== null;

async function loaded(file: string): Promise<string> {
  const script: HTMLScriptElement & { packed?: string } = Object.assign(document.createElement("script"), {
    src: file,
  });
  await new Promise((end) => document.head.append(Object.assign(script, { onload: end, onerror: end })));
  script.remove();
  if (script.packed) return script.packed;
  throw new Error(`This page is part of a site, and needs the file ${file} beside it.`);
}

/** A part as it is stored: gzipped, and in base 85. */
export function packedPart(id: string): Promise<string> {
  const holder = holderOf(id)!;
  return holder.dataset.src ? (holder.packed ??= loaded(holder.dataset.src)) : Promise.resolve(holder.textContent);
}

export const textOfPart = async (id: string): Promise<string> => unpack(await packedPart(id));

/** Runs a part that is a script, unless it has been run. */
export function runPart(id: string): Promise<void> {
  return (holderOf(id)!.ran ??= textOfPart(id).then((textContent) => {
    const script = Object.assign(document.createElement("script"), { textContent });
    document.head.append(script);
    script.remove();
  }));
}

// The notices that other people's licences ask to go along with their code, wherever we pass that code on.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const read = (...path) =>
  readFileSync(join(...path), "utf8")
    .replaceAll("\r", "")
    .trim();
const manifestOf = (folder) => JSON.parse(read(folder, "package.json"));

/** The terms of the MIT licence, for works that name it and do not spell it out. They are also ours. */
const mitTerms = () => /Permission is hereby[^]*/.exec(read(import.meta.dirname, "..", "LICENSE"))[0];

/** An installed package's folder, as seen from another folder. */
export function folderOf(name, from = import.meta.dirname) {
  const places = createRequire(join(from, "package.json")).resolve.paths("a package");
  const folder = places.map((place) => join(place, name)).find((each) => existsSync(join(each, "package.json")));
  if (!folder) throw new Error(`The package ${name} is not installed.`);
  return folder;
}

/** For a package with no file of its licence: the section of its README, or else MIT's terms under its author's name. */
function termsWithoutFile(folder, { name, license, author }) {
  const readme = existsSync(join(folder, "README.md")) ? read(folder, "README.md") : "";
  const section = /^Copyright [^]*?Permission is hereby[^]*?DEALINGS\s+IN\s+THE\s+SOFTWARE\./m.exec(readme)?.[0];
  if (section) return section;
  if (license === "MIT" && author) return `Copyright (c) ${author.name ?? author}\n\n${mitTerms()}`;
  throw new Error(`The package ${name} has no text of its licence, so it cannot be passed on.`);
}

/** The notice of the package in a folder. Its first line is "name (licence)". Apache's licence asks for NOTICE too. */
export function noticeOf(folder) {
  const manifest = manifestOf(folder);
  const texts = (pattern) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && pattern.test(entry.name))
      .map((entry) => read(folder, entry.name))
      .filter(Boolean);
  const licences = texts(/^(licen[cs]e|copying)/i);
  const terms = licences.length > 0 ? licences : [termsWithoutFile(folder, manifest)];
  return [`${manifest.name} (${manifest.license})`, [...terms, ...texts(/^notice/i)].join("\n\n")].join("\n");
}

/**
 * The notice of the mathematics library in our WebAssembly, which is AssemblyScript's. Its NOTICE credits musl and Arm
 * without their terms, and leaves out Sun and Metallic, which only its source names.
 */
export function webAssemblyNotice() {
  const folder = folderOf("assemblyscript");
  const [, sun] = /SUN COPYRIGHT NOTICE\n\/\/\n([^]*?preserved\.)/.exec(read(folder, "std/assembly/math.ts"));
  const holders = ["Rich Felker, et al. (musl libc)", "Arm Limited", "2019 Chen-Pang He (Metallic)"];
  return [
    noticeOf(folder),
    "The elementary functions in epm-lab's WebAssembly derive from works under these terms:",
    sun.replace(/^\/\/ /gm, ""),
    holders.map((holder) => `Copyright (c) ${holder}`).join("\n"),
    mitTerms(),
  ].join("\n\n");
}

/** The folders of the packages that some modules come from. */
const packagesAmong = (paths) =>
  new Set(paths.flatMap((path) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? []));

/** A package that is published as one file, such as ml-matrix, has its dependencies inside, where no bundler sees them. */
function withHiddenDependencies(seen) {
  const folders = new Set(seen);
  for (const folder of folders) {
    const names = Object.keys(manifestOf(folder).dependencies ?? {}).filter((name) => !name.startsWith("@types/"));
    const needed = names.map((name) => folderOf(name, folder));
    if (!needed.some((each) => seen.has(each))) for (const each of needed) folders.add(each);
  }
  return folders;
}

/** A notice as a comment of the kind that minifiers keep, for a script or a style sheet. */
export const asComment = (notice) => `/*! ${notice.replaceAll("*/", "* /")}\n*/\n`;

/** The notices, as comments, of all that a bundle of these modules holds. */
export function licencesOf(paths) {
  const notices = [...withHiddenDependencies(packagesAmong(paths))].sort().map(noticeOf);
  if (paths.some((path) => /platform[\\/]embedded\.js$/.test(path))) notices.push(webAssemblyNotice());
  return [...new Set(notices)].map(asComment);
}

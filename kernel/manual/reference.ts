// The reference of the library's exports, which TypeDoc makes from the declarations and their doc comments.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type * as TypeDoc from "typedoc";
import { writeAtomically } from "../../lib/formats/text-file.js";
import { built } from "../export/resources.js";
import { type SearchEntry, wordsOf } from "../export/search-entries.js";
import { SEARCH } from "../export/site.js";
import { PACKAGE_ROOT } from "../package-root.js";

const { resolve } = createRequire(import.meta.url);

/** The reference's sections in order, each with the folder of `lib` that its exports come from. */
const SECTIONS: Record<string, string> = {
  model: "Stating a problem",
  gallery: "Problems with known solutions",
  solver: "Solving",
  method: "The paper's method",
  analysis: "Analysing and comparing",
  display: "Displays and figures",
  formats: "Files",
  support: "Errors",
};

const OPENING = `Every export of epm-lab, with its types. In a notebook, write \`epm.\` before each name in an example. \
In a program, import the names, as in \`import { gallery, solve } from "epm-lab"\`.`;

/** TypeDoc brings a second TypeScript with it, so it is installed only by those who want the reference. */
async function loadTypeDoc() {
  try {
    return { typedoc: await import("typedoc"), plugin: resolve("typedoc-plugin-missing-exports") };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code?.endsWith("MODULE_NOT_FOUND")) return undefined;
    throw error;
  }
}

function sortIntoSections({ Comment, CommentTag }: typeof TypeDoc, { project }: TypeDoc.Context): void {
  project.comment = new Comment([{ kind: "text", text: OPENING }]);
  for (const member of project.children ?? []) {
    const [, folder] = /\blib\/(\w+)\//.exec(project.getSymbolIdFromReflection(member)?.packagePath ?? "") ?? [];
    const section = SECTIONS[folder] ?? "Other";
    (member.comment ??= new Comment()).blockTags.push(new CommentTag("@category", [{ kind: "text", text: section }]));
  }
}

/** What the rest of the site needs of the reference. */
export interface Reference {
  /** The page of each function, constant and class, from the reference's folder. */
  pages: Map<string, string>;
  searchEntries: SearchEntry[];
}

/** Notes a page for the site's search, and puts that in the place of TypeDoc's own, which knows only names. */
function joinSite({ ReflectionKind }: typeof TypeDoc, page: TypeDoc.PageEvent, reference: Reference): void {
  const { url, contents = "" } = page;
  const link = `<a href="${"../".repeat(url.split("/").length)}${SEARCH}" style="padding:0 1rem">Search</a>`;
  const trigger = '<button id="tsd-search-trigger"';
  page.contents = contents.replace(trigger, `${link}${trigger} style="display:none"`);
  if (!page.isReflectionEvent() || !page.model.parent || page.model.kindOf(ReflectionKind.SomeModule)) return;
  const { name, parent } = page.model;
  const isValue = parent.isProject() && !page.model.kindOf([ReflectionKind.Interface, ReflectionKind.TypeAlias]);
  if (isValue) reference.pages.set(name, url);
  const text = wordsOf(/<\/h1>([^]*)<div class="col-sidebar">/.exec(contents)?.[1] ?? "");
  const weight = isValue ? 1 : parent.isProject() ? 0.5 : 0.25;
  reference.searchEntries.push({ url: `reference/${url}`, place: "Reference", title: name, text, weight });
}

/** Writes the reference into `folder`, which is "reference" in the site's own, unless TypeDoc is not installed. */
export async function writeReference(folder: string): Promise<Reference | undefined> {
  const loaded = await loadTypeDoc();
  if (!loaded) return undefined;
  const { typedoc, plugin } = loaded;
  const entry = join(PACKAGE_ROOT, "dist", "lib", "index.d.ts");
  const typeRoots = [join(resolve("@types/node/package.json"), "..", "..")];
  const scratch = mkdtempSync(join(tmpdir(), "epm-reference-"));
  try {
    const tsconfig = join(scratch, "tsconfig.json");
    const compilerOptions = { module: "NodeNext", target: "ES2023", strict: true, types: ["node"], typeRoots };
    writeFileSync(tsconfig, JSON.stringify({ compilerOptions, files: [entry] }));
    const options: Partial<TypeDoc.TypeDocOptions> = {
      name: "epm-lab reference",
      entryPoints: [entry.replaceAll("\\", "/")],
      tsconfig,
      plugin: [plugin],
      readme: "none",
      useFirstParagraphOfCommentAsSummary: true,
      categoryOrder: [...Object.values(SECTIONS), "*"],
      categorizeByGroup: false,
      navigation: { includeCategories: true, includeGroups: false },
      kindSortOrder: ["Function", "Variable", "Class", "Interface", "TypeAlias"],
      excludeExternals: true,
      externalPattern: [`**/node_modules/!(epm-lab)/**`],
      excludePrivate: true,
      disableSources: true,
      skipErrorChecking: true,
      cleanOutputDir: false,
      githubPages: false,
      logLevel: "Warn",
    };
    const app = await typedoc.Application.bootstrapWithPlugins(options, [new typedoc.TSConfigReader()]);
    // Types that appear in signatures, but cannot be imported, get pages too.
    app.options.setValue("internalModule", "Types that are not exported");
    app.converter.on(typedoc.Converter.EVENT_RESOLVE_BEGIN, (context) => sortIntoSections(typedoc, context));
    app.renderer.hooks.on("sidebar.begin", (page) =>
      typedoc.JSX.createElement(
        "p",
        null,
        typedoc.JSX.createElement("a", { href: page.relativeURL("../index.html") }, "Tutorials and manual"),
      ),
    );
    const reference: Reference = { pages: new Map(), searchEntries: [] };
    app.renderer.on(typedoc.PageEvent.END, (page) => joinSite(typedoc, page, reference));
    const project = await app.convert();
    if (!project) throw new Error("TypeDoc could not read the library's declarations.");
    await app.generateDocs(project, folder);
    writeAtomically(join(folder, "assets", "NOTICE.txt"), built("reference.NOTICE.txt"));
    return reference;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

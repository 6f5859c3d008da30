// The one door through which a notebook's HTML enters a page: what is not listed here is dropped.
import sanitize from "sanitize-html";
import { embeddedImage, percentDecoded } from "./images.js";
import { anchorId } from "./markup.js";

const names = (list: string): string[] => list.split(/\s+/);

const TAGS = names(`a abbr b bdi blockquote br caption center cite code col colgroup dd del details dfn div dl dt em
  figcaption figure font h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark meter ol p pre progress q s samp section small span
  strike strong sub summary sup table tbody td tfoot th thead tr tt u ul var wbr
  math mfrac mi mn mo mover mroot mrow mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover
  svg g path rect circle ellipse line polyline polygon text tspan`);

/** Elements whose content is not for reading, and goes with them. */
const UNREAD_TAGS = names("script style textarea option xmp iframe object noembed template title annotation defs");

const ATTRIBUTES = names(`id class style title lang dir role aria-* align valign width height colspan rowspan scope span
  border cellpadding cellspacing color open start reversed value min max display displaystyle mathvariant stretchy
  viewbox d points x y x1 x2 y1 y2 cx cy r rx ry dx dy transform opacity fill fill-opacity stroke stroke-width
  stroke-opacity stroke-dasharray font-size font-family text-anchor`);

/** The CSS functions that compute a value. The others, such as url and image-set, can name something to fetch. */
const CSS_FUNCTIONS = new Set(
  names(`rgb rgba hsl hsla hwb lab lch oklab oklch color color-mix light-dark var calc min max clamp minmax repeat
  fit-content linear-gradient radial-gradient repeating-linear-gradient rotate scale scalex scaley translate translatex
  translatey matrix invert hue-rotate`),
);

/** Whether CSS only styles its own element: it fetches nothing, and pins nothing over the rest of the page. */
export function isPlainCss(css: string): boolean {
  if (/[\\@{}<]|\/[*/]|position\s*:\s*fixed/i.test(css)) return false;
  const calls = [...css.matchAll(/(?<![\w-])([\w-]+)\(/g)];
  return calls.every(([, name]) => CSS_FUNCTIONS.has(name.toLowerCase()));
}

export interface SanitiseOptions {
  /** A data URL for a picture that is named by path or as an attachment. */
  image?(source: string): string | undefined;
  /** Where a link to another file should lead; undefined leaves its text without a link. */
  link?(path: string): string | undefined;
  /** Rewrites each run of text, given escaped. What it returns is trusted. */
  text?(escaped: string): string;
  /** Rewrites each attribute's value before it is checked. */
  attribute?(value: string): string;
}

const WEB_ADDRESS = /^(https?:\/\/|mailto:)/i;

function linkTarget(href: string, options: SanitiseOptions): string | undefined {
  if (WEB_ADDRESS.test(href)) return href;
  const [path, fragment] = href.split("#");
  // A scheme, or a leading slash, which in a page opened from disk can name another machine's share.
  if (/[:\\]|^[^\p{L}\p{N}._%]/u.test(path)) return undefined;
  const file = path === "" || !options.link ? path : options.link(path);
  if (file === undefined || !fragment) return file;
  const ours = path === "" || file !== path;
  return `${file}#${ours ? anchorId(percentDecoded(fragment)) : fragment}`;
}

function image(attribs: sanitize.Attributes, options: SanitiseOptions): sanitize.Tag {
  const source = attribs.src ?? "";
  const src = embeddedImage(source) ?? options.image?.(source);
  if (src) return { tagName: "img", attribs: { ...attribs, src, alt: attribs.alt ?? "" } };
  const alt = `[Picture not included: ${[attribs.alt, source.slice(0, 100)].filter(Boolean).join(", ")}]`;
  return { tagName: "img", attribs: { class: "missing", alt } };
}

function element(tagName: string, given: sanitize.Attributes, options: SanitiseOptions): sanitize.Tag {
  const attribs: sanitize.Attributes = {};
  for (const [name, value] of Object.entries(given)) attribs[name] = options.attribute?.(value) ?? value;
  const anchor = attribs.id ?? (tagName === "a" ? attribs.name : undefined);
  if (anchor !== undefined) attribs.id = anchorId(anchor);
  if (attribs.style) attribs.style = attribs.style.split(";").filter(isPlainCss).join(";");
  for (const paint of ["fill", "stroke"]) if (attribs[paint] && !isPlainCss(attribs[paint])) delete attribs[paint];
  if (attribs.href !== undefined) attribs.href = linkTarget(attribs.href.trim(), options) ?? "";
  return tagName === "img" ? image(attribs, options) : { tagName, attribs };
}

/** Well-nested HTML that runs nothing and fetches nothing. */
export function sanitiseHtml(html: string, options: SanitiseOptions = {}): string {
  return sanitize(html, {
    allowedTags: TAGS,
    nonTextTags: UNREAD_TAGS,
    allowedAttributes: { "*": ATTRIBUTES, a: ["href"], img: ["src", "alt"] },
    allowedSchemes: ["http", "https", "mailto"],
    allowedSchemesByTag: { img: ["data"] },
    allowProtocolRelative: false,
    selfClosing: ["img", "br", "hr", "col", "wbr"],
    parseStyleAttributes: false,
    nestingLimit: 200,
    transformTags: { "*": (tagName, attribs) => element(tagName, attribs, options) },
    ...(options.text && { textFilter: options.text }),
  });
}

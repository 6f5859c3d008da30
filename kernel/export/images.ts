// Every picture enters a page as a data URL in an <img>, where a browser runs no script and fetches nothing.
import { readFileSync, realpathSync, statSync } from "node:fs";
import { extname, resolve, sep } from "node:path";
import sanitize from "sanitize-html";

const SVG = "image/svg+xml";
const TYPE_OF_EXTENSION = new Map([
  [".svg", SVG],
  [".png", "image/png"],
  [".jpg", "image/jpeg"],
  [".jpeg", "image/jpeg"],
  [".gif", "image/gif"],
  [".webp", "image/webp"],
]);
const LARGEST_FILE = 20 * 2 ** 20;

/** The image types that a page shows, best first. */
const IMAGE_TYPES: readonly string[] = [...new Set(TYPE_OF_EXTENSION.values())];

const names = (list: string): string[] => list.split(/\s+/);

/** The elements of an SVG that only draw. */
const DRAWING_TAGS = names(`svg g defs symbol use title desc path rect circle ellipse line polyline polygon text tspan
  textPath image clipPath mask marker pattern linearGradient radialGradient stop`);
const OWN_TARGET = /^(#|data:image\/(png|jpeg|gif|webp);)/;
const OUTSIDE_URL = /url\((?!\s*(["']|&quot;|&#39;)?#)|@import|image-set/i;
const ACTIVE_SVG = [
  /<([^\s<>:]+:)?(script|foreignObject|iframe|embed|object|set|animate)\b|<!ENTITY|<\?xml-stylesheet|xhtml/i,
  /[\s"']on[a-z]+\s*=/i,
  /href\s*=\s*["'](?!#|data:image\/(png|jpeg|gif|webp);)/i,
  OUTSIDE_URL,
];

/**
 * An <img> already makes an SVG inert. This also covers the reader who saves the picture or opens it in a tab of its
 * own. A plain drawing comes back byte for byte.
 */
export function inertSvg(svg: string): string {
  if (!ACTIVE_SVG.some((pattern) => pattern.test(svg))) return svg;
  const isInert = ([name, value]: [string, string]): boolean =>
    /href$/i.test(name) ? OWN_TARGET.test(value) : !/^on/i.test(name) && !OUTSIDE_URL.test(value);
  return sanitize(svg, {
    allowedTags: DRAWING_TAGS,
    allowedAttributes: false,
    allowedSchemes: ["data"],
    nonTextTags: ["script", "style", "foreignObject", "metadata"],
    textFilter: (text, tag) => (DRAWING_TAGS.includes(tag) ? text : ""),
    parseStyleAttributes: false,
    parser: { xmlMode: true },
    transformTags: {
      "*": (tagName, attribs) => ({ tagName, attribs: Object.fromEntries(Object.entries(attribs).filter(isInert)) }),
    },
  });
}

function dataUrl(type: string, bytes: Buffer): string {
  const content = type === SVG ? Buffer.from(inertSvg(bytes.toString())) : bytes;
  return `data:${type};base64,${content.toString("base64")}`;
}

/** The best picture in a mime bundle or an attachment. SVG is stored as text, or in attachments also as base64. */
export function bundledImage(bundle: Record<string, unknown>): { type: string; url: string } | undefined {
  for (const type of IMAGE_TYPES) {
    const stored = bundle[type];
    const content = Array.isArray(stored) ? stored.join("") : stored;
    if (typeof content !== "string") continue;
    return { type, url: dataUrl(type, Buffer.from(content, content.includes("<") ? "utf8" : "base64")) };
  }
  return undefined;
}

/** Undoes percent-encoding, where the text has a valid one. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The same picture, if `url` is a data URL of one of the image types. */
export function embeddedImage(url: string): string | undefined {
  const header = /^data:([\w/+]+)([^,]*),/.exec(url);
  if (!header || !IMAGE_TYPES.includes(header[1])) return undefined;
  const content = percentDecoded(url.slice(header[0].length));
  return dataUrl(header[1], Buffer.from(content, header[2].endsWith(";base64") ? "base64" : "utf8"));
}

/** A picture file in or below `folder`. A notebook from elsewhere must not pull the reader's other files into a page. */
export function imageFile(folder: string, path: string): string | undefined {
  try {
    const file = realpathSync(resolve(folder, percentDecoded(path)));
    const type = TYPE_OF_EXTENSION.get(extname(file).toLowerCase());
    if (!type || !file.startsWith(realpathSync(folder) + sep)) return undefined;
    const stats = statSync(file);
    return stats.isFile() && stats.size <= LARGEST_FILE ? dataUrl(type, readFileSync(file)) : undefined;
  } catch {
    return undefined; // The page says that the picture is missing.
  }
}

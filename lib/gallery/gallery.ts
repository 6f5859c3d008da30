import * as applied from "./applied.js";
import { buildClassic, type GalleryProblem } from "./classic.js";
import * as plane from "./plane.js";
import * as standard from "./standard.js";

const CLASSICS = { ...plane, ...standard, ...applied };

export type GalleryName = keyof typeof CLASSICS;

export interface Gallery extends Readonly<Record<GalleryName, GalleryProblem>> {
  readonly kind: "gallery";
  /** Every problem of fixed size. */
  readonly all: GalleryProblem[];
}

function createGallery(): Gallery {
  const built = new Map<GalleryName, GalleryProblem>();
  const get = (name: GalleryName) => {
    if (!built.has(name)) built.set(name, buildClassic(name, CLASSICS[name]));
    return built.get(name)!;
  };
  const names = Object.keys(CLASSICS) as GalleryName[];
  const getters = Object.fromEntries(names.map((name) => [name, { get: () => get(name), enumerable: true }]));
  return Object.defineProperties(
    {},
    { ...getters, kind: { value: "gallery" }, all: { get: () => names.map(get) } },
  ) as Gallery;
}

/** Classic problems with known solutions, as in `solve(gallery.hs071)`. Each is built when it is first used. */
export const gallery: Gallery = createGallery();

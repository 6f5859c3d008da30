// Families are read from the names, x[0], x[1], …, so they survive a saved file, and an .nl file has them too.
import { Labels, type Label } from "../labels.js";

/** The variables or constraints that share a name, or a single one. */
export interface Family {
  name: string;
  /** The members' positions among the problem's variables or constraints. */
  members: number[];
  /** For each index, its value at each member: none for a single member, one array for x[i], two for v[i,j]. */
  indices: number[][];
  /** The names that an index runs over, if any does. Its values are then positions among them. */
  labels?: (Labels | undefined)[];
}

/** A variable or a constraint, as the name of its family and its indices there. */
export type Member = [name: string, index: readonly Label[]];

const memberReaders = new WeakMap<readonly string[], (position: number) => Member | undefined>();

/** Any text may stand in x[Oslo], so such a member cannot be read from its name. Whoever makes the names says this. */
export function withMembers(names: string[], memberAt: (position: number) => Member | undefined): string[] {
  memberReaders.set(names, memberAt);
  return names;
}

function memberNamed(fullName: string): Member {
  const match = /\[(-?\d+(?:,-?\d+){0,7})\]$/.exec(fullName);
  return match ? [fullName.slice(0, match.index), match[1].split(",").map(Number)] : [fullName, []];
}

function withPositions({ name, members, indices }: { name: string; members: number[]; indices: Label[][] }): Family {
  const labels = indices.map((values) =>
    values.some((value) => typeof value === "string") ? new Labels(values.map(String)) : undefined,
  );
  if (!labels.some(Boolean)) return { name, members, indices: indices as number[][] };
  const positions = indices.map((values, d) => values.map((value) => labels[d]?.positionOf(`${value}`) ?? +value));
  return { name, members, indices: positions, labels };
}

const known = new WeakMap<readonly string[], Family[]>();

/** Groups a problem's `variables`, `constraints` or `parameterNames`, in order of first appearance. */
export function familiesOf(names: readonly string[]): Family[] {
  if (known.has(names)) return known.get(names)!;
  const families = new Map<string, Parameters<typeof withPositions>[0]>();
  const memberAt = memberReaders.get(names);
  names.forEach((fullName, position) => {
    const [name, index] = memberAt?.(position) ?? memberNamed(fullName);
    const key = `${index.length}${name}`;
    if (!families.has(key)) families.set(key, { name, members: [], indices: index.map(() => []) });
    const family = families.get(key)!;
    family.members.push(position);
    index.forEach((value, d) => family.indices[d].push(value));
  });
  known.set(names, Array.from(families.values(), withPositions));
  return known.get(names)!;
}

/** Sort inference: from terms as people write them to those whose leaves have their labels, and back. */

import { sortedBy } from "../support/collections.ts";
import { InputError } from "../support/errors.ts";
import type { Sort } from "./sort.ts";
import { atomsOf, mapAtoms, type Term } from "./terms/term.ts";

/** What inference needs of a domain. */
export interface Vocabulary {
  name: string;
  sorts: readonly Sort[];
  truthSort?: Sort;
  reading(atom: string): { name: string; kind: string; sorts: readonly Sort[] };
  label(name: string, sort: Sort): string;
  rootOverloads(term: readonly Term[]): readonly { takes: readonly Sort[]; gives: Sort }[];
}

/** `path` leads to the fault: first which of the terms has it, then which item of each list. */
export class SortError extends InputError {
  constructor(reason: string, readonly path: readonly number[]) {
    super(reason);
  }
}

/** A cell is a variable or a place in a term, whose sort is to be found. Some cells must together have one of the lists of sorts. */
interface Constraint {
  cells: number[];
  allowed: (readonly Sort[])[];
  /** The error, if the cell at `place` is the first that fits none of them. */
  fault(place: number, wanted: string, found: string): SortError;
}

const MOST_TYPINGS = 256;

/** A set of sorts, with one bit for each. */
export const maskOf = (sorts: readonly Sort[]): bigint =>
  sorts.reduce((mask, sort) => mask | sort.bit, 0n);

/**
 * Each way to give the leaves sorts, so that the `sides` have one sort and the `conditions` are
 * truth values. The first gives each variable the earliest sort that it can have. At most `most`
 * are returned; without that, too many are an error.
 */
export function typings(
  domain: Vocabulary,
  sides: readonly Term[],
  conditions: readonly Term[] = [],
  most?: number,
): Term[][] {
  const terms = [...sides, ...conditions];
  if (conditions.length > 0 && !domain.truthSort) {
    const reason = `${domain.name} has no truth values, so there can be no condition`;
    throw new SortError(reason, [sides.length]);
  }
  if (domain.sorts.length === 1 && pinnedAtoms(domain, terms).length === 0) return [terms];

  /** For each cell, the sorts that it may still have. A variable is one cell, however often used. */
  const masks: bigint[] = [];
  const variables = new Map<string, number>();
  const leaves: number[] = [];
  const constraints: Constraint[] = [];
  const newCell = () => {
    masks.push(maskOf(domain.sorts));
    return masks.length - 1;
  };
  const visit = (term: Term, path: number[]): number => {
    if (typeof term === "string") {
      const { name, kind, sorts } = domain.reading(term);
      const cell = kind === "variable" ? variables.getOrInsertComputed(name, newCell) : newCell();
      masks[cell] &= maskOf(sorts);
      if (masks[cell] === 0n) {
        throw new SortError(`${name} cannot have that sort`, path);
      }
      leaves.push(cell);
      return cell;
    }
    const args = term.slice(1).map((arg, i) => visit(arg, [...path, i + 1]));
    const cell = newCell();
    constraints.push({
      cells: [...args, cell],
      allowed: domain.rootOverloads(term).map(({ takes, gives }) => [...takes, gives]),
      fault: (place, wanted, found) =>
        place === args.length
          ? new SortError(`"${term[0]}" gives ${wanted} here, where ${found} belongs`, path)
          : new SortError(`"${term[0]}" takes ${wanted} here, but this is ${found}`, [
            ...path,
            place + 1,
          ]),
    });
    return cell;
  };
  const roots = terms.map((term, i) => visit(term, [i]));
  for (let i = 1; i < terms.length; i++) {
    const isSide = i < sides.length;
    constraints.push({
      cells: isSide ? [roots[0], roots[i]] : [roots[i]],
      allowed: isSide ? domain.sorts.map((sort) => [sort, sort]) : [[domain.truthSort!]],
      fault: (_, wanted, found) =>
        new SortError(
          `${isSide ? "the left side" : "a condition"} is ${wanted}, but this is ${found}`,
          [i],
        ),
    });
  }

  const fault = narrow(domain, constraints, masks);
  if (fault) throw fault();
  const found: Term[][] = [];
  for (const solution of solutions(domain, constraints, masks, leaves)) {
    const sorts = leaves.map((cell) => domain.sorts.find((sort) => sort.bit === solution[cell])!);
    const labelled = (term: Term): Term =>
      typeof term === "string"
        ? domain.label(domain.reading(term).name, sorts.shift()!)
        : term.map((item, i) => i === 0 ? item : labelled(item));
    found.push(terms.map(labelled));
    if (found.length === most) break;
    if (found.length > MOST_TYPINGS) {
      const advice = `pin some, as in ?a:${domain.sorts[0].name}`;
      throw new SortError(`more than ${MOST_TYPINGS} choices of sorts fit; ${advice}`, [0]);
    }
  }
  if (found.length === 0) throw new SortError("no choice of sorts fits", [0]);
  return found;
}

/** The atoms that name their sort, as `?a:Int` does. */
function pinnedAtoms(domain: Vocabulary, terms: readonly Term[]): string[] {
  return atomsOf(terms).filter((atom) => domain.reading(atom).name !== atom);
}

/** Takes from each cell the sorts that some constraint rules out. Returns the fault, if none is left. */
function narrow(
  domain: Vocabulary,
  constraints: Constraint[],
  masks: bigint[],
): (() => SortError) | undefined {
  const show = (mask: bigint) =>
    domain.sorts.filter((s) => mask & s.bit).map((s) => s.name).join(" or ");
  for (let changed = true; changed;) {
    changed = false;
    for (const { cells, allowed, fault } of constraints) {
      let fitting = allowed;
      for (const [i, cell] of cells.entries()) {
        const before = fitting;
        fitting = fitting.filter((sorts) => masks[cell] & sorts[i].bit);
        if (fitting.length === 0) {
          return () => fault(i, show(maskOf(before.map((sorts) => sorts[i]))), show(masks[cell]));
        }
      }
      for (const [i, cell] of cells.entries()) {
        const mask = masks[cell] & maskOf(fitting.map((sorts) => sorts[i]));
        changed ||= mask !== masks[cell];
        masks[cell] = mask;
      }
    }
  }
}

function* solutions(
  domain: Vocabulary,
  constraints: Constraint[],
  masks: bigint[],
  leaves: number[],
): Generator<bigint[]> {
  const open = leaves.find((cell) => masks[cell] & (masks[cell] - 1n));
  if (open === undefined) return yield masks;
  for (const sort of domain.sorts.filter((sort) => masks[open] & sort.bit)) {
    const chosen = masks.with(open, sort.bit);
    if (!narrow(domain, constraints, chosen)) yield* solutions(domain, constraints, chosen, leaves);
  }
}

/** The terms with a sort left on only those atoms that could otherwise have more. */
export function abbreviate(
  domain: Vocabulary,
  sides: readonly Term[],
  conditions: readonly Term[] = [],
): Term[] {
  let terms = [...sides, ...conditions];
  const pinned = new Set(pinnedAtoms(domain, terms));
  if (pinned.size === 0) return terms;
  const count = (some: Term[], most?: number) =>
    typings(domain, some.slice(0, sides.length), some.slice(sides.length), most).length;
  const strip = (wanted: (atom: string) => boolean) =>
    terms.map((term) => mapAtoms(term, (atom) => wanted(atom) ? domain.reading(atom).name : atom));
  const before = count(terms);
  const bare = strip(() => true);
  if (count(bare, before + 1) === before) return bare;
  // People expect a sort on a variable, so literals lose theirs first.
  const variablesLast = (atom: string) => Number(domain.reading(atom).kind === "variable");
  for (const atom of sortedBy([...pinned].reverse(), variablesLast)) {
    const fewer = strip((other) => other === atom);
    if (count(fewer, before + 1) === before) terms = fewer;
  }
  return terms;
}

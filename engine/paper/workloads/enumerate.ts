/**
 * A workload is a set of terms that is described first, and built later. In goes the description, a
 * plan of sets, unions, plugs and filters. Out come its terms, each once.
 *
 * Plugging `a 0` into `(+ X X)` at `X` gives `(+ a a)`, `(+ a 0)`, `(+ 0 a)` and `(+ 0 0)`. Such
 * products grow fast, so a filter on size is applied on the way, and `sorter.ts` passes over the
 * combinations that would not be well sorted.
 */

import type { Domain } from "../../language/domain.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { distinctBy } from "../../support/collections.ts";
import { checkTermCount } from "../../support/limits.ts";
import { timed } from "../../support/stopwatch.ts";
import { measure, type Metric, showTerm, type Term } from "../../language/terms/term.ts";
import { conjuncts, type Filter, isMonotonic, passes } from "../filter.ts";
import { Sorter } from "./sorter.ts";

export type Plan =
  | { kind: "set"; terms: readonly Term[] }
  | { kind: "union"; parts: readonly Plan[] }
  | { kind: "filter"; filter: Filter; of: Plan }
  | { kind: "plug"; templates: Plan; target: string; fillers: Plan };

type Size = Record<Metric, number>;

/** Terms that have the same size and may have the same sorts, so that a hole takes all of them or none. */
interface Group extends Size {
  terms: Term[];
  /** The sorts that they may have, as a mask. */
  sorts: bigint;
}

/** A term to plug into, with the number of lists around each occurrence of the target. */
interface Template extends Size {
  term: Term;
  holes: number[];
}

/** The terms that come of filling each hole of a template from one group. */
interface Batch {
  template: Term;
  groups: Group[];
  atoms: number;
}

const UNBOUNDED: Size = { atoms: Infinity, lists: Infinity, depth: Infinity };
/**
 * A workload that is too large should be refused before it fills the memory. So it is first built with at
 * most this many terms from each plug, and built again in full only if that left some out.
 */
const TRIAL_TERMS = 120_000;

/** With a domain, plugging builds no term that has an argument of the wrong sort. */
export function enumerate(plan: Plan, domain?: Domain): Term[] {
  const sorter = domain && domain.sorts.length > 1
    ? new Sorter(domain, targetsOf(plan))
    : undefined;
  return timed("enumerate", () => {
    // The trial has no more terms than the workload, so it refuses only what is too large.
    const trial = new Enumeration(TRIAL_TERMS, sorter);
    const terms = trial.terms(plan, UNBOUNDED, []);
    return trial.truncated ? new Enumeration(Infinity, sorter).terms(plan, UNBOUNDED, []) : terms;
  });
}

function targetsOf(plan: Plan, targets = new Set<string>(), seen = new Set<Plan>()): Set<string> {
  if (seen.has(plan)) return targets;
  seen.add(plan);
  if (plan.kind === "filter") targetsOf(plan.of, targets, seen);
  if (plan.kind === "union") plan.parts.forEach((part) => targetsOf(part, targets, seen));
  if (plan.kind === "plug") {
    targets.add(plan.target);
    targetsOf(plan.templates, targets, seen);
    targetsOf(plan.fillers, targets, seen);
  }
  return targets;
}

class Enumeration {
  truncated = false;

  constructor(private keep: number, private sorter?: Sorter) {}

  /** The distinct terms of `plan` within `bound`. `pushed` has the filters from outside that every part of a term must pass. */
  terms(plan: Plan, bound: Size, pushed: Filter[]): Term[] {
    if (bound.atoms < 1 || bound.lists < 0 || bound.depth < 1) return [];
    const wanted = (term: Term) => pushed.every((filter) => passes(filter, term));
    switch (plan.kind) {
      case "set":
        return distinct(plan.terms.filter((term) => fits(sizeOf(term), bound) && wanted(term)));
      case "union":
        return distinct(plan.parts.flatMap((part) => this.terms(part, bound, pushed)));
      case "filter": {
        const parts = conjuncts(plan.filter);
        const monotonic = parts.filter((part) => part.kind !== "metricLt" && isMonotonic(part));
        return this.terms(plan.of, parts.reduce(tighten, bound), [...pushed, ...monotonic])
          .filter((term) => passes(plan.filter, term));
      }
      case "plug":
        return distinct(
          this.#plug(plan, bound, pushed).filter((term) =>
            wanted(term) && (this.sorter?.fits(term) ?? true)
          ),
        );
    }
  }

  #plug(plan: Plan & { kind: "plug" }, bound: Size, pushed: Filter[]): Term[] {
    // Plugging never shrinks a term, so a template must be within the bound. It need not pass the other
    // filters: one may exclude the very atom that is to be replaced.
    const templates = this.terms(plan.templates, bound, [])
      .map((term): Template => ({ term, holes: holesOf(term, plan.target), ...sizeOf(term) }));
    const room: Size = { atoms: 0, lists: 0, depth: 0 };
    for (const { holes, atoms, lists } of templates) {
      for (const hole of holes) {
        room.atoms = Math.max(room.atoms, bound.atoms - atoms + 1);
        room.lists = Math.max(room.lists, bound.lists - lists);
        room.depth = Math.max(room.depth, bound.depth - hole);
      }
    }
    const groups = groupBySize(this.terms(plan.fillers, room, pushed), bound, this.sorter);

    let count = 0;
    const batches: Batch[] = [];
    for (const template of templates) {
      for (const batch of fittingBatches(template, groups, bound)) {
        const sorts = batch.groups.map(({ sorts }) => sorts);
        if (this.sorter?.maskOf(template.term, plan.target, sorts) === 0n) continue;
        count += batch.groups.reduce((n, group) => n * group.terms.length, 1);
        checkTermCount(count);
        batches.push(batch);
      }
    }
    if (count > this.keep) {
      this.truncated = true;
      // The trial keeps the smallest terms. They fit the most holes later, and so show soonest that a workload is too large.
      batches.sort((a, b) => a.atoms - b.atoms);
    }
    const terms: Term[] = [];
    for (const batch of batches) fill(batch, plan.target, terms, this.keep);
    return terms;
  }
}

function distinct(terms: Term[]): Term[] {
  const kept = distinctBy(terms, (term) => {
    occasionalCheckpoint();
    return showTerm(term);
  });
  checkTermCount(kept.length);
  return kept;
}

function sizeOf(term: Term): Size {
  return {
    atoms: measure("atoms", term),
    lists: measure("lists", term),
    depth: measure("depth", term),
  };
}

function fits(size: Size, bound: Size): boolean {
  return size.atoms <= bound.atoms && size.lists <= bound.lists && size.depth <= bound.depth;
}

function tighten(bound: Size, filter: Filter): Size {
  if (filter.kind !== "metricLt" && filter.kind !== "metricEq") return bound;
  const most = filter.kind === "metricLt" ? Math.ceil(filter.n) - 1 : filter.n;
  return { ...bound, [filter.metric]: Math.min(bound[filter.metric], most) };
}

function holesOf(term: Term, target: string, depth = 0, holes: number[] = []): number[] {
  if (term === target) holes.push(depth);
  else if (typeof term !== "string") {
    term.forEach((item) => holesOf(item, target, depth + 1, holes));
  }
  return holes;
}

/** Groups terms by size and sorts. A metric that `bound` does not limit is ignored, so that there are fewer groups. */
function groupBySize(terms: Term[], bound: Size, sorter?: Sorter): Group[] {
  const groups = new Map<string, Group>();
  for (const term of terms) {
    const [atoms, lists, depth] = (["atoms", "lists", "depth"] as const)
      .map((metric) => measure(metric, bound[metric] === Infinity ? "" : term));
    const sorts = sorter?.maskOf(term) ?? 1n;
    const key = `${atoms} ${lists} ${depth} ${sorts}`;
    groups.getOrInsert(key, { atoms, lists, depth, sorts, terms: [] }).terms.push(term);
  }
  return [...groups.values()];
}

/** Each choice of one group per hole that keeps the template within `bound`. */
function* fittingBatches(
  template: Template,
  groups: Group[],
  bound: Size,
  chosen: Group[] = [],
  size: Size = template,
): Generator<Batch> {
  if (chosen.length === template.holes.length) {
    return yield { template: template.term, groups: chosen, atoms: size.atoms };
  }
  for (const group of groups) {
    const grown = {
      atoms: size.atoms + group.atoms - 1,
      lists: size.lists + group.lists,
      depth: template.holes[chosen.length] + group.depth,
    };
    if (fits(grown, bound)) {
      yield* fittingBatches(template, groups, bound, [...chosen, group], grown);
    }
  }
}

/** Appends the terms of a batch, until there are `most`. */
function fill({ template, groups }: Batch, target: string, out: Term[], most: number): void {
  const digits = groups.map(() => 0);
  let hole = 0;
  const build = (term: Term): Term => {
    if (term !== target) return typeof term === "string" ? term : term.map(build);
    const filler = groups[hole].terms[digits[hole]];
    hole++;
    return filler;
  };
  while (out.length < most) {
    occasionalCheckpoint();
    hole = 0;
    out.push(build(template));
    // The digits count up, as an odometer's do.
    const place = digits.findLastIndex((digit, i) => digit + 1 < groups[i].terms.length);
    if (place < 0) return;
    digits[place]++;
    digits.fill(0, place + 1);
  }
}

/**
 * A candidate is a rule that is not proved yet. The paper has two sources of them: terms that have the
 * same values at sample inputs ("cvec matching"), and e-classes that other rules have merged.
 *
 * If `(+ a a)` and `(* 2 a)` agree at every sample, both `(+ ?a ?a) ==> (* 2 ?a)` and its reverse are
 * candidates. `(- a a)` and `0` give only one, since a right side cannot bring in a variable.
 */

import type { Domain } from "../language/domain.ts";
import type { Columns } from "../language/evaluate.ts";
import { type Expr, sortsOf, type Variable, variablesIn } from "../language/expr.ts";
import {
  compatible,
  type Fingerprint,
  fingerprintKey,
  fingerprintsAt,
  isValueless,
  NO_VALUE,
} from "../language/fingerprints.ts";
import { Instance, ruleBetween } from "../language/instances.ts";
import { Refuter } from "../language/refuter.ts";
import { sampleInputs, type SortedInput, usualInputs } from "../language/sampler.ts";
import type { Rule } from "../language/terms/rule.ts";
import { compareExtracted, type Extracted } from "../rewrite/saturation/extract.ts";
import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { sum } from "../support/collections.ts";
import { timed } from "../support/stopwatch.ts";

export interface CandidateOptions {
  /**
   * `all`, the default, pairs every two matching classes. `simplest` pairs each class only with
   * the simplest that it matches: the other pairs follow from those, and are far more.
   */
  pairs?: "all" | "simplest";
  /** Further inputs to evaluate at. */
  counterexamples?: readonly SortedInput[];
}

/** A term with its place in the order from simplest to largest. */
interface Member {
  term: Expr;
  rank: number;
  variables: Variable[];
}

/** Collects rules between pairs of terms. */
class Pairing {
  readonly rules: Rule[] = [];
  readonly #refuter: Refuter;

  constructor(private domain: Domain, private all: boolean) {
    this.#refuter = new Refuter(domain);
  }

  members(terms: Iterable<Extracted>): Member[] {
    return [...terms].sort(compareExtracted)
      .map(({ term }, rank) => ({ term, rank, variables: variablesIn(term) }));
  }

  /**
   * Proposes rules between `member` and the simpler of the `others`, which come simplest first. If only
   * one pair is wanted, this stops at the first term that `member` can be rewritten to, and returns true.
   */
  link(member: Member, others: Iterable<Member>): boolean {
    const covers = (a: Member, b: Member) => b.variables.every((v) => a.variables.includes(v));
    for (const other of others) {
      if (other.rank >= member.rank) break;
      const [down, up] = [covers(member, other), covers(other, member)];
      if (down) this.#propose(member.term, other.term);
      if (up) this.#propose(other.term, member.term);
      if (!this.all && down) return true;
    }
    return false;
  }

  #propose(lhs: Expr, rhs: Expr): void {
    occasionalCheckpoint();
    const rule = ruleBetween(this.domain, new Instance(lhs, rhs))!;
    this.rules.push(widened(this.domain, this.#refuter, rule));
  }
}

/** The rule without the sorts on its variables, as `?a` for `?a:Int`, unless samples refute it at another sort. */
export function widened(domain: Domain, refuter: Refuter, rule: Rule): Rule {
  if (Object.keys(rule.sorts).length === 0 || !domain.evaluates) return rule;
  const wide = rule.with({ sorts: {} });
  return refuter.refute(wide) ? rule : wide;
}

/** Terms with one fingerprint. */
interface Group<T> {
  fingerprint: Fingerprint;
  members: T[];
}

/** Rules between terms whose sample values agree wherever both are defined. */
export function candidatesBySamples(
  domain: Domain,
  variables: Variable[],
  terms: Iterable<Extracted>,
  { pairs = "all", counterexamples }: CandidateOptions,
): Rule[] {
  return timed("samples", () => {
    const samples = fingerprintsAt(
      domain,
      variables,
      usualInputs(domain, variables, counterexamples),
    );
    const pairing = new Pairing(domain, pairs === "all");
    const groups = groupsOf(pairing.members(mayHaveEquals(domain, variables, [...terms])), samples);
    // `(/ a a)` matches `1`, but lacks a value at 0. Unless the agreement overlooks that, a term with
    // the very same fingerprint is the likelier partner.
    const ownGroupFirst = domain.spec.agreement !== "where-defined";
    for (const [group, matching] of compatibleGroups(groups)) {
      const partners = ownGroupFirst ? matching : [group, ...matching];
      const others = partners.flatMap(({ members }) => members).sort((a, b) => a.rank - b.rank);
      for (const member of group.members) {
        if (!(ownGroupFirst && pairing.link(member, group.members))) pairing.link(member, others);
      }
    }
    return pairing.rules;
  });
}

/** Most terms differ from all others at eight random inputs. Leaving them out saves evaluating them at the rest. */
function mayHaveEquals(domain: Domain, variables: Variable[], terms: Extracted[]): Extracted[] {
  const inputs = sampleInputs(sortsOf(variables), 0, 8);
  const groups = groupsOf(terms, fingerprintsAt(domain, variables, inputs));
  // A term that has no value at those inputs may match any other.
  if (sum(groups.map(({ members }) => members.length)) < terms.length) return terms;
  return [...compatibleGroups(groups)]
    .flatMap(([{ members }, matching]) => members.length > 1 || matching.length > 0 ? members : []);
}

function groupsOf<T extends { term: Expr }>(
  members: T[],
  samples: Columns<Int32Array>,
): Group<T>[] {
  const groups = new Map<number, Group<T>>();
  for (const member of members) {
    const fingerprint = samples.of(member.term);
    if (isValueless(fingerprint)) continue;
    const group = groups.getOrInsert(fingerprintKey(fingerprint), { fingerprint, members: [] });
    group.members.push(member);
  }
  return [...groups.values()];
}

/** Each group, with the others whose fingerprints are compatible with its own. */
function* compatibleGroups<T>(groups: Group<T>[]): Generator<[Group<T>, Group<T>[]]> {
  if (!groups.some(({ fingerprint }) => fingerprint.includes(NO_VALUE))) {
    for (const group of groups) yield [group, []];
    return;
  }
  // Comparing all pairs is quadratic. At any one input, a compatible group has the same value or none,
  // so each group is compared only with those, at the input where they are fewest.
  const rows = groups[0].fingerprint.length;
  const indexes = Array.from({ length: Math.min(rows, 32) }, (_, i) => rows - 1 - i)
    .map((row) => ({ row, byValue: Map.groupBy(groups, ({ fingerprint }) => fingerprint[row]) }));
  for (const group of groups) {
    const { fingerprint } = group;
    let fewest = [groups, []];
    for (const { row, byValue } of indexes) {
      if (fingerprint[row] === NO_VALUE) continue;
      const lists = [byValue.get(fingerprint[row])!, byValue.get(NO_VALUE) ?? []];
      if (lists[0].length + lists[1].length < fewest[0].length + fewest[1].length) fewest = lists;
    }
    const matches = (other: Group<T>) =>
      other !== group && compatible(fingerprint, other.fingerprint);
    yield [group, fewest.flatMap((list) => list.filter(matches))];
  }
}

/** Rules between the terms of each group, which are known to be equal. */
export function candidatesWithin(
  domain: Domain,
  groups: Iterable<Extracted[]>,
  { pairs = "all" }: CandidateOptions,
): Rule[] {
  const pairing = new Pairing(domain, pairs === "all");
  for (const group of groups) {
    if (group.length < 2) continue;
    const members = pairing.members(group);
    for (const member of members) pairing.link(member, members);
  }
  return pairing.rules;
}

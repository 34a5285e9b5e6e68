/** Rule candidates: pairs of terms that samples, or merges, suggest are equal. */

import type { Domain } from "../language/domain.ts";
import { freeAtomsOf, ruleBetween } from "../language/instances.ts";
import { Refuter } from "../language/refuter.ts";
import { sampleInputs, type SortedInput } from "../language/sample_inputs.ts";
import { compatible, Samples, type Vector } from "../language/vectors.ts";
import { compareExtracted, type Extracted } from "../saturation/extract.ts";
import { occasionalCheckpoint } from "../support/checkpoint.ts";
import { timed } from "../support/stopwatch.ts";
import { PlainRule } from "../terms/plain_rule.ts";
import type { Term } from "../terms/term.ts";

export interface CandidateOptions {
  /**
   * `all`, the default, pairs every two matching classes. `simplest` pairs each class only with
   * the simplest that it matches: the other pairs follow from those, and are far more.
   */
  pairs?: "all" | "simplest";
  /** Further inputs to evaluate at. */
  counterexamples?: readonly SortedInput[];
}

/** A term with its rank in simplicity. */
interface Member {
  term: Term;
  rank: number;
  variables: string[];
}

/** Collects rules between pairs of terms. */
class Pairing {
  readonly #rules: PlainRule[] = [];
  readonly #refuter: Refuter;

  constructor(private domain: Domain, private all: boolean) {
    this.#refuter = new Refuter(domain);
  }

  members(terms: Iterable<Extracted>): Member[] {
    return [...terms].sort(compareExtracted)
      .map(({ term }, rank) => ({ term, rank, variables: freeAtomsOf(this.domain, term) }));
  }

  /** Pairs `member` with simpler `others`, which are in order. True if no more pairs are wanted. */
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

  #propose(lhs: Term, rhs: Term): void {
    occasionalCheckpoint();
    this.#rules.push(widened(this.domain, this.#refuter, ruleBetween(this.domain, [lhs, rhs])!));
  }

  get rules(): PlainRule[] {
    return this.#rules;
  }
}

/** The rule at every sort that fits it, if samples do not refute that. */
export function widened(domain: Domain, refuter: Refuter, rule: PlainRule): PlainRule {
  if (Object.keys(rule.sorts).length === 0 || !domain.evaluates) return rule;
  const wide = new PlainRule(rule.lhs, rule.rhs, rule.condition);
  return refuter.refute(wide) ? rule : wide;
}

/** Terms with one vector. */
interface Kind<T> {
  vector: Vector;
  members: T[];
}

/** Rules between terms whose sample values agree wherever both are defined. */
export function candidatesBySamples(
  domain: Domain,
  variables: string[],
  terms: Iterable<Extracted>,
  { pairs = "all", counterexamples }: CandidateOptions,
): PlainRule[] {
  return timed("samples", () => {
    const samples = Samples.usual(domain, variables, counterexamples);
    const pairing = new Pairing(domain, pairs === "all");
    const kinds = kindsOf(pairing.members(withRivals(domain, variables, [...terms])), samples);
    // Only terms defined at the same inputs can make a valid rule in a strict domain.
    const ownKindFirst = domain.spec.agreement !== "where-defined";
    for (const [kind, matching] of compatibleKinds(kinds)) {
      const others = [...ownKindFirst ? [] : [kind], ...matching].flatMap(({ members }) => members)
        .sort((a, b) => a.rank - b.rank);
      for (const member of kind.members) {
        if (!(ownKindFirst && pairing.link(member, kind.members))) pairing.link(member, others);
      }
    }
    return pairing.rules;
  });
}

/** Leaves out the terms that a few random inputs already tell from all others, as they do most. */
function withRivals(domain: Domain, variables: string[], terms: Extracted[]): Extracted[] {
  const samples = new Samples(
    domain,
    variables,
    sampleInputs(variables.map((v) => domain.sortOf(v)), 0, 8),
  );
  const kinds = kindsOf(terms, samples);
  // A term that has no value at those inputs may match any other.
  if (kinds.reduce((count, { members }) => count + members.length, 0) < terms.length) return terms;
  return [...compatibleKinds(kinds)]
    .flatMap(([{ members }, matching]) => members.length > 1 || matching.length > 0 ? members : []);
}

function kindsOf<T extends { term: Term }>(members: T[], samples: Samples): Kind<T>[] {
  const byHash = new Map<number, Kind<T>[]>();
  const kinds: Kind<T>[] = [];
  for (const member of members) {
    const vector = samples.vector(member.term);
    if (vector.every((value) => value === 0)) continue;
    let hash = 0;
    for (const value of vector) hash = Math.imul(hash ^ value, 0x01000193) ^ (hash >>> 15);
    if (!byHash.has(hash)) byHash.set(hash, []);
    const bucket = byHash.get(hash)!;
    const kind = bucket.find((other) => other.vector.every((value, i) => value === vector[i]));
    if (kind) kind.members.push(member);
    else bucket.push(kinds[kinds.push({ vector, members: [member] }) - 1]);
  }
  return kinds;
}

/** Each kind, with the others that it matches. */
function* compatibleKinds<T>(kinds: Kind<T>[]): Generator<[Kind<T>, Kind<T>[]]> {
  if (!kinds.some(({ vector }) => vector.includes(0))) {
    for (const kind of kinds) yield [kind, []];
    return;
  }
  // A match has our value, or none, at every input: so look only at the input with fewest such.
  const rows = kinds[0].vector.length;
  const indexes = Array.from({ length: Math.min(rows, 32) }, (_, i) => rows - 1 - i)
    .map((row) => ({ row, byValue: Map.groupBy(kinds, ({ vector }) => vector[row]) }));
  for (const kind of kinds) {
    let fewest = [kinds, []];
    for (const { row, byValue } of indexes) {
      if (kind.vector[row] === 0) continue;
      const lists = [byValue.get(kind.vector[row])!, byValue.get(0) ?? []];
      if (lists[0].length + lists[1].length < fewest[0].length + fewest[1].length) fewest = lists;
    }
    const matches = (other: Kind<T>) => other !== kind && compatible(kind.vector, other.vector);
    yield [kind, fewest.flatMap((list) => list.filter(matches))];
  }
}

/** Rules between the terms of each group. */
export function candidatesWithin(
  domain: Domain,
  groups: Iterable<Extracted[]>,
  { pairs = "all" }: CandidateOptions,
): PlainRule[] {
  const pairing = new Pairing(domain, pairs === "all");
  for (const group of groups) {
    if (group.length < 2) continue;
    const members = pairing.members(group);
    for (const member of members) pairing.link(member, members);
  }
  return pairing.rules;
}

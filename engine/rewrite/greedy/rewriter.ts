/**
 * Greedy rewriting is what an optimizer with no e-graph does. In go a list of rules and a term, and
 * out comes the term at rest, or the loop that keeps it from coming to rest.
 *
 * Arguments are rewritten first. Then constants are folded, or else the first rule that matches is
 * applied, and its result is rewritten in turn. Nothing commutes unless a rule says so. With
 * `(add ?c:const ?x) ==> (add ?x ?c)` and `(add ?x 0) ==> ?x`, the term `(add (sub 2 2) y)` becomes
 * `(add 0 y)`, then `(add y 0)`, then `y`.
 *
 * `order.ts` has the orders that prove that rules come to rest, `orient.ts` makes a ruleset that
 * goes down in one, and `termination.ts` looks for an order, or for a loop, in anyone's rules.
 */

import type { Chain, Link } from "../explanations/chain.ts";
import { computeLiteral, hasOnlyConsts, isLiteral, mapComputed } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import {
  freeAtomsOf,
  type Instance,
  instancesOf,
  type RuleParts,
} from "../../language/instances.ts";
import { partsOf, type PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  isConstVariable,
  mapAtoms,
  matches,
  measure,
  sameTerm,
  type Term,
} from "../../language/terms/term.ts";

const MOST_STEPS = 1000;
/** A term that has grown so many times as large, or so deep, is not coming to rest. */
const [MOST_GROWTH, DEEPEST] = [200, 400];

interface Prepared<R> extends Instance {
  rule: R;
}

/** Rewriting did not come to rest. */
export class Endless extends Error {
  /**
   * `again` is a term whose rewriting calls for rewriting that very term, so that it certainly never
   * ends. Without it, a limit was reached.
   */
  constructor(readonly again?: Term) {
    super("the rules do not come to rest");
  }
}

/** Where the term at hand stands, for those who want the steps. */
interface Place {
  path: number[];
  /** The whole term, with another in this place. */
  fill(term: Term): Term;
  links: Link[];
}

export interface RewriterOptions {
  /** Whether a rule may turn one term into another. */
  allows?(before: Term, after: Term): boolean;
  /** Sees each rule that is applied. */
  onRewrite?(rule: PlainRule): void;
}

/** All terms are explicit. A variable for literals in a term counts as a literal, but nothing is computed from it. */
export class Rewriter<R extends PlainRule = PlainRule> {
  readonly #byOperator = new Map<Term, Prepared<R>[]>();
  /** Terms that are known to be at rest, as objects. */
  #atRest = new WeakSet<readonly Term[]>();
  /** Those among them that would be folded, if their variables for literals were literals. */
  readonly #symbolic = new WeakSet<readonly Term[]>();
  #steps = 0;
  #largest = 0;

  constructor(
    readonly domain: Domain,
    rules: Iterable<R> = [],
    private options: RewriterOptions = {},
  ) {
    for (const rule of rules) this.add(rule);
  }

  /** As the last rule. One whose left side is a leaf is never tried, as optimizers go by the operator. */
  add(rule: R): void {
    for (const instance of instancesOf(this.domain, rule)) {
      const [lhs, rhs, condition] = partsOf(instance).map((part) => spelled(this.domain, part));
      if (typeof lhs !== "string") {
        this.#byOperator.getOrInsert(lhs[0], []).push({ ...instance, lhs, rhs, condition, rule });
      }
    }
    this.#atRest = new WeakSet();
  }

  /** Throws `Endless`. `links` gains the steps, as far as they got. */
  rewrite(term: Term, links?: Link[]): Term {
    this.#steps = 0;
    this.#largest = MOST_GROWTH * Math.max(50, measure("atoms", term));
    return this.#rewrite(term, [], links && { path: [], fill: (whole) => whole, links });
  }

  /** The rules that fire at a term's root, in order, whether or not its arguments are at rest. */
  *rulesAt(term: Term): Generator<R> {
    this.#steps = 0;
    for (const instance of typeof term === "string" ? [] : this.#byOperator.get(term[0]) ?? []) {
      if (this.#fire(instance, term, [])) yield instance.rule;
    }
  }

  /** `active` has the terms whose rewriting this is part of. */
  #rewrite(start: Term, active: Term[], place?: Place): Term {
    if (active.length > MOST_STEPS || (place?.path.length ?? 0) > DEEPEST) throw new Endless();
    if (typeof start === "string" || this.#atRest.has(start)) return start;
    const term = [...start];
    for (let i = 1; i < term.length; i++) {
      const inner = place &&
        {
          ...place,
          path: [...place.path, i],
          fill: (part: Term) => place.fill(term.with(i, part)),
        };
      term[i] = this.#rewrite(term[i], active, inner);
    }
    const note = (after: Term, link: Pick<Link, "reason"> & Partial<Link>) =>
      place?.links.push({
        term: place.fill(after),
        path: place.path,
        backward: false,
        bindings: [],
        conditions: [],
        ...link,
      });

    const literal = this.#folded(term);
    if (literal !== undefined) {
      note(literal, { reason: "constant folding" });
      return literal;
    }
    if (
      term.every((arg, i) => i === 0 || this.#isLiteral(arg)) && hasOnlyConsts(this.domain, term)
    ) {
      this.#symbolic.add(term);
      this.#atRest.add(term);
      return term;
    }
    if (active.some((earlier) => sameTerm(earlier, term))) throw new Endless(term);
    for (const instance of this.#byOperator.get(term[0]) ?? []) {
      const fired = this.#fire(instance, term, active, place !== undefined);
      if (!fired) continue;
      note(fired.term, { ...fired.link, reason: instance.rule });
      this.options.onRewrite?.(instance.rule);
      if (atomsUpTo(fired.term, this.#largest) > this.#largest) throw new Endless();
      return this.#rewrite(fired.term, [...active, term], place);
    }
    this.#atRest.add(term);
    return term;
  }

  #isLiteral(term: Term): boolean {
    return typeof term === "string"
      ? isLiteral(this.domain, term) || isConstVariable(term)
      : this.#symbolic.has(term);
  }

  #folded(term: readonly Term[]): string | undefined {
    const { domain } = this;
    for (let i = 1; i < term.length; i++) if (!isLiteral(domain, term[i])) return undefined;
    const operator = domain.rootOperator(term);
    return domain.literalOf(
      domain.apply(operator, term.slice(1).map((arg) => domain.constant(arg as string))),
      operator.gives,
    );
  }

  #fire(
    instance: Prepared<R>,
    term: Term,
    active: Term[],
    explains = false,
  ): { term: Term; link: Partial<Link> } | undefined {
    const { domain } = this;
    const bound = new Map<string, Term>();
    if (!matches(instance.lhs, term, bound)) return undefined;
    const bindings = instance.variables.map((variable) => bound.get(variable)!);
    const fits = (part: Term, i: number) =>
      domain.sortOf(part) === instance.takes[i] &&
      (!isConstVariable(instance.variables[i]) || this.#isLiteral(part));
    if (!bindings.every(fits)) return undefined;

    const computed: [Term, string][] = [];
    let isComputable = true;
    const substitute = (part: Term) => mapAtoms(part, (atom) => bound.get(atom) ?? atom);
    const compute = (part: Term) => {
      const given = substitute(part);
      if (freeAtomsOf(domain, given).length > 0) return given;
      const literal = computeLiteral(domain, part, (variable) => bound.get(variable) as string);
      if (literal === undefined) isComputable = false;
      else computed.push([given, literal]);
      return literal ?? given;
    };
    const hasConsts = instance.rule.consts.length > 0;
    const fill = (part: Term) =>
      substitute(hasConsts ? mapComputed(domain, part, (inner) => protect(compute(inner))) : part);
    // What has been filled in must not be filled in again, where the term has variables like the rule's.
    const protect = (filled: Term) => {
      const name = `computed ${bound.size}`;
      bound.set(name, filled);
      return name;
    };

    const conditions: Chain[] = [];
    if (instance.condition !== undefined) {
      const start = fill(instance.condition);
      const links: Link[] = [];
      const result = this.#rewrite(
        start,
        [...active, term],
        explains ? { path: [], fill: (whole) => whole, links } : undefined,
      );
      if (typeof result !== "string" || !domain.truthSort!.isTrue(domain.constant(result))) {
        return undefined;
      }
      if (links.length > 0) conditions.push({ start, links });
    }
    const after = fill(instance.rhs);
    if (!isComputable || this.options.allows?.(term, after) === false) return undefined;
    this.#steps++;
    if (this.#steps > MOST_STEPS) throw new Endless();
    return { term: after, link: { bindings, conditions, computed } };
  }
}

/** A term with each operator and literal in the domain's own spelling. */
export function spelled(domain: Domain, term: Term): Term {
  if (typeof term === "string") return domain.spelling(term);
  return [
    domain.rootOverloads(term)[0].name,
    ...argumentsOf(term).map((arg) => spelled(domain, arg)),
  ];
}

/** The explicit parts of each instance of a rule, spelled likewise. */
export function spelledInstances(domain: Domain, rule: PlainRule): RuleParts[] {
  return instancesOf(domain, rule).map((instance) =>
    partsOf(instance).map((part) => spelled(domain, part))
  );
}

/** The atoms of a term, or some number past `most`: one that shares its parts may be far too large to count. */
function atomsUpTo(term: Term, most: number): number {
  if (typeof term === "string") return 1;
  let count = 0;
  for (let i = 0; i < term.length && count <= most; i++) count += atomsUpTo(term[i], most - count);
  return count;
}

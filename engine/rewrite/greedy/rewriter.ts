/**
 * Greedy rewriting is what an optimizer with no e-graph does. In go a list of rules and a term, and
 * out comes the term at rest, or the loop that keeps it from coming to rest.
 *
 * Arguments are rewritten first. Then constants are folded, or else the first rule that matches is
 * applied, and its result is rewritten in turn. Nothing commutes unless a rule says so. With
 * `(add ?c:const ?x) ==> (add ?x ?c)` and `(add ?x 0) ==> ?x`, the term `(add (sub 2 2) y)` becomes
 * `(add 0 y)`, then `(add y 0)`, then `y`.
 *
 * `order.ts` has the orders that prove that rules come to rest.
 */

import { computeLiteral, hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  type Literal,
  mapArguments,
  match,
  sameExpr,
  substitute,
  type Substitution,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { PatternTrie } from "../../language/pattern_trie.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { hasTrait, neededTraits, type TraitOf } from "../../language/traits.ts";
import { isTrueConstant } from "../../language/truth.ts";
import { Budget } from "../../support/budget.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import type { Chain, Link } from "../explanations/chain.ts";

/** A term gets so many steps, or if that is more, so many for each of its atoms. */
const [MOST_STEPS, STEPS_PER_ATOM] = [1000, 25];
/** A term that has grown so many times as large, or so deep, is not coming to rest. */
const [MOST_GROWTH, DEEPEST] = [200, 400];

interface Prepared {
  rule: Rule;
  instance: Instance;
  /** What must be known of the matched terms, such as that a plan has no order. */
  traits: TraitOf[];
}

/** Rewriting did not come to rest. */
export class Endless extends Error {
  /**
   * `again` is a term whose rewriting calls for rewriting that very term, so that it certainly never
   * ends. Without it, a limit was reached.
   */
  constructor(readonly again?: Expr) {
    super("the rules do not come to rest");
  }
}

/** Where the term at hand stands, for those who want the steps. */
interface Place {
  path: number[];
  /** The whole term, with another in this place. */
  fill(term: Expr): Expr;
  links: Link[];
}

export interface RewriterOptions {
  /** Whether a rule, with these terms for its variables, may turn one term into another. */
  allows?(before: Expr, after: Expr, rule: Instance, bound: Substitution): boolean;
  /** Sees each rule that is applied. */
  onRewrite?(rule: Rule): void;
}

/** A variable for literals in a term counts as a literal, but nothing is computed from it. */
export class Rewriter {
  readonly #index = new PatternTrie<Prepared>();
  /** Terms that are known to be at rest, as objects. */
  #atRest = new WeakSet<Expr>();
  /**
   * Terms at rest such as `(add ?c:const 1)`, which would be folded if their variables were
   * literals.
   */
  readonly #symbolic = new WeakSet<Expr>();
  #steps = new Budget(MOST_STEPS);
  #largest = 0;

  constructor(
    readonly domain: Domain,
    rules: Iterable<Rule> = [],
    private options: RewriterOptions = {},
  ) {
    for (const rule of rules) this.add(rule);
  }

  /**
   * Adds a rule at the end of the list. A rule whose left side is a leaf is never tried, since
   * optimizers look rules up by operator.
   */
  add(rule: Rule): void {
    for (const instance of instancesOf(this.domain, rule).filter(({ lhs }) => !isLeaf(lhs))) {
      this.#index.add(instance.lhs, {
        rule,
        instance,
        traits: neededTraits(this.domain, instance),
      });
    }
    this.#atRest = new WeakSet();
  }

  /** Throws `Endless`. `links` gains the steps, as far as they got. */
  rewrite(term: Expr, links?: Link[]): Expr {
    this.#steps = new Budget(Math.max(MOST_STEPS, STEPS_PER_ATOM * term.atoms));
    this.#largest = MOST_GROWTH * Math.max(50, term.atoms);
    return this.#rewrite(term, [], links && rootFor(links));
  }

  /** The rules that fire at a term's root, in order, whether or not its arguments are at rest. */
  *rulesAt(term: Expr): Generator<Rule> {
    this.#steps = new Budget(MOST_STEPS);
    for (const prepared of this.#index.matching(term)) {
      if (this.#fire(prepared, term, [])) yield prepared.rule;
    }
  }

  /**
   * `active` has the terms that are being rewritten further up the call stack. To meet one of those
   * again is a loop.
   */
  #rewrite(start: Expr, active: Expr[], place?: Place): Expr {
    if (active.length > MOST_STEPS || (place?.path.length ?? 0) > DEEPEST) throw new Endless();
    if (isLeaf(start) || this.#atRest.has(start)) return start;
    const { operator } = start;
    const args = [...start.args];
    for (const i of args.keys()) {
      const inner = place && {
        ...place,
        path: [...place.path, i],
        fill: (part: Expr) => place.fill(applied(operator, args.with(i, part))),
      };
      args[i] = this.#rewrite(args[i], active, inner);
    }
    const term = applied(operator, args);
    const note = (after: Expr, link: Pick<Link, "reason"> & Partial<Link>) =>
      place?.links.push({
        term: place.fill(after),
        path: place.path,
        backward: false,
        bindings: [],
        conditions: [],
        ...link,
      });

    const literal = this.domain.fold(operator, args);
    if (literal) {
      note(literal, { reason: "constant folding" });
      return literal;
    }
    if (args.every((arg) => this.#isLiteral(arg)) && hasOnlyConsts(term)) {
      this.#symbolic.add(term);
      this.#atRest.add(term);
      return term;
    }
    if (active.some((earlier) => sameExpr(earlier, term))) throw new Endless(term);
    for (const prepared of this.#index.matching(term)) {
      const { rule } = prepared;
      const fired = this.#fire(prepared, term, active, place !== undefined);
      if (!fired) continue;
      note(fired.term, { ...fired.link, reason: rule });
      this.options.onRewrite?.(rule);
      if (fired.term.atoms > this.#largest) throw new Endless();
      return this.#rewrite(fired.term, [...active, term], place);
    }
    this.#atRest.add(term);
    return term;
  }

  #isLiteral(term: Expr): boolean {
    return isLiteral(term) || isLiteralVariable(term) || this.#symbolic.has(term);
  }

  #fire(
    { rule, instance, traits }: Prepared,
    term: Expr,
    active: Expr[],
    explains = false,
  ): { term: Expr; link: Partial<Link> } | undefined {
    const { domain } = this;
    const bound: Substitution = new Map();
    if (!match(instance.lhs, term, bound)) return undefined;
    const consts = instance.variables.filter(isLiteralVariable);
    if (!consts.every((variable) => this.#isLiteral(bound.get(variable)!))) return undefined;

    const isBarred = (variable: Variable) =>
      rule.nonconsts.includes(variable.name) && this.#isLiteral(bound.get(variable)!);
    if (instance.variables.some(isBarred)) return undefined;
    const has = ({ trait, variable }: TraitOf) => hasTrait(domain, trait, bound.get(variable)!);
    if (!traits.every(has)) return undefined;
    occasionalCheckpoint();
    const computed: [Expr, Literal][] = [];
    let isComputable = true;
    const fill = (part: Expr): Expr => {
      if (isLeaf(part) || consts.length === 0) return substitute(part, bound);
      if (!hasOnlyConsts(part)) return mapArguments(part, fill);
      const given = substitute(part, bound);
      if (variablesIn(given).length > 0) return given;
      const literal = computeLiteral(domain, given);
      if (literal) computed.push([given, literal]);
      else isComputable = false;
      return literal ?? given;
    };

    const conditions: Chain[] = [];
    if (instance.condition) {
      const [start, links] = [fill(instance.condition), [] as Link[]];
      if (!isComputable) return undefined;
      const result = this.#rewrite(start, [...active, term], explains ? rootFor(links) : undefined);
      if (!isTrueConstant(domain, result)) return undefined;
      if (links.length > 0) conditions.push({ start, links });
    }
    const after = fill(instance.rhs);
    if (!isComputable || this.options.allows?.(term, after, instance, bound) === false) {
      return undefined;
    }
    if (this.#steps.isSpent) throw new Endless();
    this.#steps.spend();
    const bindings = instance.variables.map((variable) => bound.get(variable)!);
    return { term: after, link: { bindings, conditions, computed } };
  }
}

function rootFor(links: Link[]): Place {
  return { path: [], fill: (whole) => whole, links };
}

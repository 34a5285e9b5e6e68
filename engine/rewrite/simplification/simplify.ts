/**
 * Simplification is what an optimizer does with our rules. In go rules and a term. Out comes the
 * cheapest term that they make equal to it, with the steps if those are asked for.
 *
 * With `(+ ?a 0) ==> ?a`, the term `(* (+ x 0) y)` gives `(* x y)`. Wherever the term has a value,
 * the result has that value, since a rule fires only where it is an equality (`language/marks.ts`).
 * Sample inputs check each result, which catches false rules. `prune.ts` finds the rules that only
 * make e-graphs larger.
 */

import { hasValue } from "../../language/comparison.ts";
import { Costs } from "../../language/costs.ts";
import { chosenPlace } from "../../language/definedness.ts";
import type { Domain, DomainRules } from "../../language/domain.ts";
import { holdsAt, valueAt } from "../../language/evaluate.ts";
import {
  type Expr,
  isLeaf,
  positionsOf,
  replacedAt,
  sameExpr,
  showExpr,
  subtermAt,
  subtermsOf,
} from "../../language/expr.ts";
import { Instance, writtenTerm } from "../../language/instances.ts";
import { thoroughInputs } from "../../language/sampler.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import type { Term } from "../../language/terms/term.ts";
import { conjunction } from "../../language/truth.ts";
import { inTime } from "../../support/checkpoint.ts";
import { attempt, ConflictError, InputError, type Step } from "../../support/errors.ts";
import { Limits, limitsOr } from "../../support/limits.ts";
import { explainedConflict } from "../explanations/blame.ts";
import { type Chain, endOf, type Link, stepsOf, within } from "../explanations/chain.ts";
import { traced } from "../explanations/explain.ts";
import { loopFrom } from "../greedy/loops.ts";
import { Endless, Rewriter } from "../greedy/rewriter.ts";
import { conflictIn } from "../saturation/conflict.ts";
import { type CostFunction, extractAll } from "../saturation/extract.ts";
import { MutableGraph } from "../saturation/mutable_graph.ts";
import { type Report, saturate, Scheduler } from "../saturation/scheduler.ts";
import { inPlaceTest, seesLack } from "./in_place.ts";
import { deservesSecondTry, growThenShrink, sizedFor } from "./restarts.ts";

export interface SimplifyOptions extends Partial<Limits> {
  /**
   * `restarts`, the default, grows a small e-graph and starts again from its best term while that
   * gains. `saturating` and `egg` grow one large one. `greedy` rewrites the term, with no e-graph.
   */
  scheduler?: "restarts" | "saturating" | "egg" | "greedy";
  /** The default counts atoms. */
  costs?: Costs;
  /** Conditions that are taken to hold. */
  assume?: readonly Term[];
  /** Whether `restarts` goes on to each part of its result, alone. The default is to. */
  parts?: boolean;
  /** Also gives the chain of steps. */
  steps?: boolean;
}

export interface Simplified extends Report {
  term: Term;
  steps?: Step[];
  /** How many e-nodes each rule made, by its text. */
  growth: Map<string, number>;
  /** Set if greedy rewriting did not come to rest, and the term is as it was: the steps that go on for ever. */
  loop?: Step[];
}

/** Throws a `ConflictError` if a false rule shows, or if rules merge constants that cannot be checked. */
export function simplify(
  rules: DomainRules,
  term: Term,
  options: SimplifyOptions = {},
): Simplified {
  return simplifierOf(rules.domain, [...rules], options)(asTerm(term));
}

/** A function that simplifies parsed terms, of which there will be `count`. */
export function simplifierOf(
  domain: Domain,
  rules: Rule[],
  options: SimplifyOptions,
  count = 1,
): (term: Term) => Simplified {
  if (options.scheduler === "greedy") return greedySimplifier(domain, rules, options);
  const alone = new Map<string, Chain | undefined>();
  return (term) => {
    const [start, ...assumed] = domain.resolve([term], (options.assume ?? []).map(asTerm));
    const simplifier = new Simplifier(domain, rules, assumed, options, count, alone);
    const { chain, report } = simplifier.finish(simplifier.run(start));
    const steps = options.steps ? stepsOf(domain, chain) : undefined;
    return {
      ...report,
      term: writtenTerm(domain, endOf(chain)),
      steps,
      growth: new Map(simplifier.growth.entries().map(([rule, nodes]) => [String(rule), nodes])),
    };
  };
}

function greedySimplifier(
  domain: Domain,
  rules: Rule[],
  options: SimplifyOptions,
): (term: Term) => Simplified {
  if (options.assume?.length) throw new InputError("greedy rewriting takes no assumptions");
  let iterations = 0;
  const keepsValue = inPlaceTest(domain);
  const rewriter = new Rewriter(domain, rules, {
    allows: (before, _, rule, bound) => keepsValue(before, rule, bound),
    onRewrite() {
      iterations++;
    },
  });
  return (term) => {
    const [start] = domain.resolve([term]);
    const links: Link[] | undefined = options.steps ? [] : undefined;
    const report = { nodes: 0, growth: new Map() };
    iterations = 0;
    try {
      const result = rewriter.rewrite(start, links);
      const steps = links && stepsOf(domain, { start, links });
      return { ...report, stop: "saturated", iterations, term: writtenTerm(domain, result), steps };
    } catch (error) {
      if (!(error instanceof Endless)) throw error;
      return {
        ...report,
        stop: "iterations",
        iterations,
        term,
        loop: stepsOf(domain, loopFrom(rewriter, start).chain),
      };
    }
  };
}

interface Result {
  /** Unless steps were asked for, its links say only where it ends. */
  chain: Chain;
  report: Report;
}

/** A link straight to `term`, for a folded choice or for a chain whose steps nobody will see. */
const leap = (term: Expr, path: readonly number[] = []): Link => ({
  term,
  reason: "constant folding",
  backward: false,
  path,
  bindings: [],
  conditions: [],
});

class Simplifier {
  readonly growth = new Map<Rule, number>();
  readonly #condition?: Expr;
  readonly #restarts: boolean;

  constructor(
    private domain: Domain,
    private rules: Rule[],
    assumed: Expr[],
    private options: SimplifyOptions,
    private count: number,
    /**
     * The chain for each subterm that has had an e-graph of its own. All terms of a call share
     * this.
     */
    private alone: Map<string, Chain | undefined>,
  ) {
    this.#condition = conjunction(domain, assumed);
    this.#restarts = (options.scheduler ?? "restarts") === "restarts";
  }

  run(start: Expr): Result {
    const { options } = this;
    const result = this.#restarts
      ? this.#restart(start, Scheduler.simple(limitsOr(Limits.restarts, options)))
      : this.#saturate(start, Scheduler[options.scheduler as "saturating" | "egg"](options));
    // An e-graph folds only operators whose arguments are all literals, so `(if true a b)` is folded here.
    const end = endOf(result.chain);
    const path = positionsOf(end).find((at) => chosenPlace(subtermAt(end, at)) !== undefined);
    if (!path) return result;
    const choice = subtermAt(end, path);
    const folded = replacedAt(end, path, choice.args[chosenPlace(choice)!]);
    const { chain, report } = this.run(folded);
    const links = [...result.chain.links, leap(folded, path), ...chain.links];
    return { chain: { start, links }, report };
  }

  /**
   * Gives each subterm an e-graph of its own. The e-graph of the whole term may be full before it
   * reaches a small subterm, and it cannot assume that a branch such as `(/ x x)` has a value.
   */
  finish(result: Result): Result {
    if (!this.#restarts || this.options.parts === false) return result;
    const { costs = Costs.ATOMS } = this.options;
    while (result.report.stop !== "timeout") {
      const { start, links } = result.chain;
      const whole = endOf(result.chain);
      const hasBranches = subtermsOf(whole).some(({ operator }) => operator?.lazy);
      if (result.report.stop === "saturated" && !hasBranches) break;
      const inner = inTime(() => this.#cheaperParts(whole));
      if (!inner) return { ...result, report: { ...result.report, stop: "timeout" } };
      const end = inner.at(-1)?.term;
      if (!end || this.#conflict(whole, end)) break;
      const next = inTime(() => this.#tryAlone(end));
      const further = next && costs.weight(endOf(next)) < costs.weight(end) ? next.links : [];
      result = { ...result, chain: { start, links: [...links, ...inner, ...further] } };
    }
    return result;
  }

  /** The steps that make the term's proper parts cheaper, the smallest first. */
  #cheaperParts(term: Expr): Link[] {
    const { costs = Costs.ATOMS } = this.options;
    const links: Link[] = [];
    // Simplified alone, `(/ x x)` may become 1 and gain a value, which an operator like "this, or
    // else that" would notice.
    if (term.operator && seesLack(term.operator) && this.domain.agreement !== "everywhere") {
      return links;
    }
    for (const [i, arg] of term.args.entries()) {
      if (isLeaf(arg)) continue;
      const inner = this.#cheaperParts(arg);
      const part = inner.at(-1)?.term ?? arg;
      const alone = this.#tryAlone(part);
      if (alone && costs.total(endOf(alone)) < costs.total(part)) inner.push(...alone.links);
      links.push(...within(links.at(-1)?.term ?? term, [i], inner));
    }
    return links;
  }

  /** Undefined if a false rule shows on the part. The result for the whole has been checked, and stands. */
  #tryAlone(term: Expr): Chain | undefined {
    const key = showExpr([term, ...this.#condition ? [this.#condition] : []]);
    return this.alone.getOrInsertComputed(key, () => {
      const result = attempt(() => this.run(term));
      return result instanceof Error ? undefined : result.chain;
    });
  }

  /** Starts again from the best term for as long as that gains. */
  #restart(term: Expr, scheduler: Scheduler): Result {
    const { costs = Costs.ATOMS } = this.options;
    const gained = ({ chain }: Result) => costs.weight(endOf(chain)) < costs.weight(chain.start);
    let last = this.#saturate(term, scheduler);
    let all = last;
    let hasSecondTry = true;
    while (last.report.stop !== "saturated") {
      const best = endOf(last.chain);
      if (!gained(last)) {
        if (!hasSecondTry || sameExpr(best, last.chain.start) || !deservesSecondTry(best)) break;
        hasSecondTry = false;
      }
      const next = inTime(() => attempt(() => this.#saturate(best, scheduler)));
      if (!next) return { ...all, report: { ...all.report, stop: "timeout" } };
      if (next instanceof InputError) break;
      const report = { ...next.report, iterations: all.report.iterations + next.report.iterations };
      all = {
        chain: { start: all.chain.start, links: [...all.chain.links, ...next.chain.links] },
        report,
      };
      last = next;
    }
    return all;
  }

  #conflict(lhs: Expr, rhs: Expr): ConflictError | undefined {
    return conflictIn(this.domain, new Instance(lhs, rhs, this.#condition), [
      "refines",
      this.domain.agreement,
    ]);
  }

  /** Whether no sample input gives the term a value, as for `(/ 0 0)`. */
  #seemsValueless(term: Expr): boolean {
    const { domain } = this;
    const instance = new Instance(term, term, this.#condition);
    const { parts, variables } = instance;
    return domain.canEvaluate(parts) &&
      !thoroughInputs(domain, instance).some((input) =>
        holdsAt(this.#condition, variables, input) && hasValue(valueAt(term, variables, input))
      );
  }

  #saturate(term: Expr, scheduler: Scheduler): Result {
    const { domain, growth } = this;
    if (this.#restarts && this.options.nodes === undefined) {
      scheduler = sizedFor(scheduler, term.atoms + (this.#condition?.atoms ?? 0), this.count);
    }
    // Under `everywhere` the result must also lack a value wherever the term does.
    const valued = domain.agreement === "everywhere" ? [] : [term];
    const used = new Set<Rule>();
    const replay = (graph: MutableGraph, rules: Rule[], goal?: Expr) => {
      graph.foldsAll = true;
      const [root] = graph.start([term], this.#condition, { rules: this.rules, valued });
      const met = () => goal !== undefined && graph.lookup(goal) === graph.store.find(root);
      const onMatch = (rule: Rule, nodes: number) => {
        used.add(rule);
        if (nodes > 0) growth.set(rule, (growth.get(rule) ?? 0) + nodes);
      };
      const report = (this.#restarts ? growThenShrink : saturate)(graph, rules, scheduler, {
        goal: met,
        onMatch: rules === this.rules ? onMatch : undefined,
      });
      return { report, root: graph.store.find(root) };
    };
    const chainTo = (goal?: Expr) =>
      traced(
        domain,
        (graph) => replay(graph, this.rules.filter((rule) => used.has(rule)), goal),
        goal === undefined ? undefined : [term, goal],
      );
    let best: Expr | undefined;
    try {
      const graph = MutableGraph.scratch(domain);
      const { report, root } = replay(graph, this.rules);
      const { costs = Costs.ATOMS } = this.options;
      const cost: CostFunction = (op, children) =>
        children.length === 0
          ? costs.weight(domain.leaf(op))
          : children.reduce((a, b) => a + b, costs.weightOfOperator(op));
      best = extractAll(domain, graph.nodes(), cost).get(root)!.term;
      const conflict = !sameExpr(term, best) && this.#conflict(term, best);
      if (conflict) throw conflict;
      const links = !this.options.steps ? [leap(best)] : chainTo(best)?.links;
      if (!links) throw new InputError("the chain of steps is too long to show");
      return { chain: { start: term, links }, report };
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      const explained = explainedConflict(domain, error, chainTo(best), this.#condition);
      if (explained.culprit === "false rule" || !this.#seemsValueless(term)) throw explained;
      // Valid rules have shown that the term never has a value, so there is none to keep.
      const report: Report = { stop: "saturated", iterations: 0, nodes: 0 };
      return { chain: { start: term, links: [] }, report };
    }
  }
}

/**
 * Simplification is what an optimizer does with our rules. In go rules and a term. Out comes the
 * cheapest term that they make equal to it, with the steps if those are asked for.
 *
 * With `(+ ?a 0) ==> ?a`, the term `(* (+ x 0) y)` gives `(* x y)`. Valid rules can go wrong on a
 * term that has no value, so such parts are kept out of the e-graph, and a result is given only if
 * sample inputs do not refute it. `prune.ts` finds the rules that only make e-graphs larger.
 */

import { hasValue } from "../../language/comparison.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain, DomainRules } from "../../language/domain.ts";
import {
  type Expr,
  isConstant,
  isLeaf,
  mapArguments,
  sameExpr,
  showExpr,
  substitute,
  type Substitution,
} from "../../language/expr.ts";
import { Instance, writtenTerm } from "../../language/instances.ts";
import { canLackValue } from "../../language/properties.ts";
import type { PlainRule } from "../../language/terms/plain_rule.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import type { Term } from "../../language/terms/term.ts";
import { conjunction } from "../../language/truth.ts";
import { inTime } from "../../support/checkpoint.ts";
import { attempt, ConflictError, InputError, type Step } from "../../support/errors.ts";
import { Limits, limitsOr } from "../../support/limits.ts";
import { blameMaker, explainedConflict } from "../explanations/blame.ts";
import { type Chain, endOf, type Link, mapTerms, stepsOf, within } from "../explanations/chain.ts";
import { traced } from "../explanations/explain.ts";
import { loopFrom } from "../greedy/loops.ts";
import { Endless, Rewriter } from "../greedy/rewriter.ts";
import { conflictIn } from "../saturation/conflict.ts";
import { type CostFunction, extractAll } from "../saturation/extract.ts";
import { MutableGraph } from "../saturation/mutable_graph.ts";
import {
  type Report,
  saturate,
  Scheduler,
  schedulerOf,
  type SchedulerOptions,
} from "../saturation/scheduler.ts";
import { deservesSecondTry, growThenShrink, sizedFor } from "./restarts.ts";

export interface SimplifyOptions extends Partial<Limits> {
  /**
   * `restarts`, the default, grows a small e-graph and starts again from its best term while that
   * gains. `saturating` and `egg` grow one large one. `greedy` rewrites the term, with no e-graph.
   */
  scheduler?: SchedulerOptions["scheduler"] | "restarts" | "greedy";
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
  /** Set if valid rules went wrong on a term with no value, so that a shorter run gave the result. */
  setback?: ConflictError;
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

/** The same for each of `count` terms, which are parsed already. */
export function simplifierOf(
  domain: Domain,
  rules: PlainRule[],
  options: SimplifyOptions,
  count = 1,
): (term: Term) => Simplified {
  if (options.scheduler === "greedy") return greedySimplifier(domain, rules, options);
  const alone = new Map<string, Chain | undefined>();
  return (term) => {
    const [start, ...assumed] = domain.resolve([term], (options.assume ?? []).map(asTerm));
    const simplifier = new Simplifier(domain, rules, assumed, options, count, alone);
    const { chain, report, setback } = simplifier.finish(simplifier.run(start));
    const steps = options.steps ? stepsOf(domain, chain) : undefined;
    return {
      ...report,
      term: writtenTerm(domain, endOf(chain)),
      steps,
      growth: new Map(simplifier.growth.entries().map(([rule, nodes]) => [String(rule), nodes])),
      setback,
    };
  };
}

function greedySimplifier(
  domain: Domain,
  rules: PlainRule[],
  options: SimplifyOptions,
): (term: Term) => Simplified {
  if (options.assume?.length) throw new InputError("greedy rewriting takes no assumptions");
  let iterations = 0;
  const rewriter = new Rewriter(domain, rules, {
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
  setback?: ConflictError;
}

const leap = (term: Expr, path: number[] = []): Link => ({
  term,
  reason: "constant folding",
  backward: false,
  path,
  bindings: [],
  conditions: [],
});

class Simplifier {
  readonly growth = new Map<PlainRule, number>();
  /** The terms that an e-graph must not look into, by the variables that stand for them. */
  readonly #hidden: Substitution = new Map();
  readonly #condition?: Expr;
  readonly #restarts: boolean;

  constructor(
    private domain: Domain,
    private rules: PlainRule[],
    assumed: Expr[],
    private options: SimplifyOptions,
    private count: number,
    /** What has become of the parts so far, of other terms too. */
    private alone: Map<string, Chain | undefined>,
  ) {
    this.#condition = conjunction(domain, assumed);
    this.#restarts = (options.scheduler ?? "restarts") === "restarts";
  }

  run(start: Expr): Result {
    const links = this.#prepare(start);
    const term = links.at(-1)?.term ?? start;
    const scheduler = this.#restarts
      ? Scheduler.simple(limitsOr(Limits.restarts, this.options))
      : schedulerOf(this.options as SchedulerOptions);
    let setback: ConflictError | undefined;
    for (
      let { iterations } = scheduler;
      iterations >= 0;
      iterations = Math.ceil(iterations / 2) - 1
    ) {
      let result = this.#saturate(term, { ...scheduler, iterations }, !setback);
      if (!(result instanceof ConflictError)) {
        if (this.#restarts) result = this.#restart(result, { ...scheduler, iterations });
        return { ...result, chain: { start, links: [...links, ...result.chain.links] }, setback };
      }
      setback ??= result;
      if (setback.culprit === "false rule" || !this.domain.evaluates) throw setback;
    }
    // Even the first steps go wrong, so only the arguments can be simplified.
    for (const [i, arg] of term.args.entries()) {
      links.push(...within(links.at(-1)?.term ?? start, [i], this.run(arg).chain.links));
    }
    const isSound = !this.#conflict(start, links.at(-1)?.term ?? start);
    return {
      chain: { start, links: isSound ? links : [] },
      report: { stop: "iterations", iterations: 0, nodes: 0 },
      setback,
    };
  }

  /** A large e-graph may be full before it has looked into a small part, so each gets one of its own. */
  finish(result: Result): Result {
    if (!this.#restarts || this.options.parts === false) return result;
    const { costs = Costs.ATOMS } = this.options;
    while (result.report.stop !== "saturated" && result.report.stop !== "timeout") {
      const { start, links } = result.chain;
      const whole = endOf(result.chain);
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

  /** Undefined if the rules go wrong on the term, as they may on a part that has no value. */
  #tryAlone(term: Expr): Chain | undefined {
    const key = showExpr([term, ...this.#condition ? [this.#condition] : []]);
    return this.alone.getOrInsertComputed(key, () => {
      const result = attempt(() => this.run(term));
      return result instanceof Error || result.setback ? undefined : result.chain;
    });
  }

  /** Starts again from the best term for as long as that gains. */
  #restart(first: Result, scheduler: Scheduler): Result {
    const { costs = Costs.ATOMS } = this.options;
    const gained = ({ chain }: Result) => costs.weight(endOf(chain)) < costs.weight(chain.start);
    let [all, last] = [first, first];
    let hasSecondTry = true;
    while (last.report.stop !== "saturated") {
      const best = endOf(last.chain);
      if (!gained(last)) {
        if (!hasSecondTry || sameExpr(best, last.chain.start) || !deservesSecondTry(best)) break;
        hasSecondTry = false;
      }
      const next = inTime(() => this.#saturate(best, scheduler, false));
      if (!next) return { ...all, report: { ...all.report, stop: "timeout" } };
      if (next instanceof ConflictError) break;
      const report = { ...next.report, iterations: all.report.iterations + next.report.iterations };
      all = {
        chain: { start: all.chain.start, links: [...all.chain.links, ...next.chain.links] },
        report,
      };
      last = next;
    }
    return all;
  }

  /** Takes the branches that constants choose, and simplifies by itself what may have no value. */
  #prepare(term: Expr, isLazy = false): Link[] {
    if (isLeaf(term)) return [];
    const operator = term.operator;
    if (isLazy && canLackValue(this.domain, operator)) return this.run(term).chain.links;
    const links: Link[] = [];
    for (const [i, arg] of term.args.entries()) {
      const chooses = i === 0 && operator.picks && !isLazy;
      const inner = chooses
        ? this.run(arg).chain.links
        : this.#prepare(arg, isLazy || operator.lazy);
      links.push(...within(links.at(-1)?.term ?? term, [i], inner));
      const first = inner.at(-1)?.term ?? arg;
      const picked = chooses && isConstant(first) && hasValue(first.value)
        ? operator.picks!(first.value)
        : undefined;
      if (picked !== undefined) {
        return [...links, leap(term.args[picked]), ...this.#prepare(term.args[picked])];
      }
    }
    return links;
  }

  /** The term with a symbol for each subterm that may have no value, though the whole has one. */
  #hide(term: Expr, isLazy = false): Expr {
    if (isLeaf(term)) return term;
    const operator = term.operator;
    if (!isLazy || !canLackValue(this.domain, operator)) {
      return mapArguments(
        term,
        (arg, i) => this.#hide(arg, isLazy || (operator.lazy && !(operator.picks && i === 0))),
      );
    }
    const symbol = this.domain.variable(`hidden ${showExpr(term)}.`, operator.gives);
    this.#hidden.set(symbol, term);
    return symbol;
  }

  #reveal = (term: Expr): Expr => substitute(term, this.#hidden);

  #conflict(lhs: Expr, rhs: Expr): ConflictError | undefined {
    return conflictIn(this.domain, new Instance(lhs, rhs, this.#condition), [
      "refines",
      this.domain.agreement,
    ]);
  }

  #saturate(term: Expr, scheduler: Scheduler, blames: boolean): Result | ConflictError {
    const { domain, growth } = this;
    const seed = this.#hide(term);
    if (this.#restarts && this.options.nodes === undefined) {
      scheduler = sizedFor(scheduler, term.atoms + (this.#condition?.atoms ?? 0), this.count);
    }
    const used = new Set<PlainRule>();
    const replay = (graph: MutableGraph, rules: PlainRule[], goal?: Expr) => {
      graph.foldsAll = true;
      const [root] = graph.add([seed]);
      graph.suppose(this.#condition);
      graph.rebuild();
      const met = () => goal !== undefined && graph.lookup(goal) === graph.store.find(root);
      const onMatch = (rule: PlainRule, nodes: number) => {
        used.add(rule);
        if (nodes > 0) growth.set(rule, (growth.get(rule) ?? 0) + nodes);
      };
      const report = (this.#restarts ? growThenShrink : saturate)(graph, rules, scheduler, {
        goal: met,
        onMatch: rules === this.rules ? onMatch : undefined,
      });
      return { report, root: graph.store.find(root) };
    };
    const chainTo = (goal?: Expr) => {
      const chain = traced(
        domain,
        (graph) => replay(graph, this.rules.filter((rule) => used.has(rule)), goal),
        goal === undefined ? undefined : [seed, goal],
      );
      return chain && mapTerms(chain, this.#reveal);
    };
    let best: Expr | undefined;
    const run = (rules: PlainRule[]) => {
      const graph = MutableGraph.scratch(domain);
      const { report, root } = replay(graph, rules);
      const { costs = Costs.ATOMS } = this.options;
      const cost: CostFunction = (op, children) =>
        children.length === 0
          ? costs.weight(this.#reveal(domain.leaf(op)))
          : children.reduce((a, b) => a + b, costs.weightOfOperator(op));
      best = extractAll(domain, graph.nodes(), cost).get(root)!.term;
      const conflict = !sameExpr(seed, best) && this.#conflict(term, this.#reveal(best));
      if (conflict) throw conflict;
      return report;
    };
    try {
      const report = run(this.rules);
      const links = !this.options.steps ? [leap(this.#reveal(best!))] : chainTo(best)?.links;
      if (!links) throw new InputError("the chain of steps is too long to show");
      return { chain: { start: term, links }, report };
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      if (!blames) return error;
      const explained = explainedConflict(domain, error, chainTo(best), this.#condition);
      if (explained.culprit === "false rule") return explained;
      return blameMaker(
        domain,
        explained,
        this.rules.filter((rule) => used.has(rule)),
        (rules) => attempt(() => run(rules)) instanceof ConflictError,
      );
    }
  }
}

/**
 * The rules that an optimizer lacks. `learn` finds them, with the optimizer in the place of a user's
 * rules. A learnt rule is more general than its example, and comes with relatives that the optimizer
 * was never asked about, so each is put to the optimizer before it is listed.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  isLeaf,
  leavesOf,
  mapArguments,
  showExpr,
  substitutionOf,
} from "../../language/expr.ts";
import { Instance, instancesOf } from "../../language/instances.ts";
import { Refuter } from "../../language/refuter.ts";
import { Sampler } from "../../language/sampler.ts";
import { showTerm } from "../../language/terms/term.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { CheaperSearch } from "../../search/learning/cheaper.ts";
import type { Stages } from "../../stages/stages.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { learnStages } from "../learn/learn.ts";
import type { Faults } from "./faults.ts";
import { isBad, spelled, type Subject, type Trial } from "./subject.ts";
import { rangedVariablesIn } from "./terms/ranges.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

/** A missed rule and its relatives, with a term that the optimizer leaves as `before` though it equals `after`. */
export interface MissedFamily {
  rules: Rule[];
  example: { before: string; after: string };
}

export interface Missed {
  /** Best first. */
  families: MissedFamily[];
  /** How many more rules passed every test, and have no proof. */
  unproved: number;
}

/** How many terms of true equalities are sent, and how many of those are learnt from, for each term of the budget. */
const PER_TERM = { sent: 0.1, learnt: 0.008 };
const MOST = { sent: 4000, learnt: 320 };
/** A rule about literals is asked about at so many choices of them, which are found among so many draws. */
const LITERALS = { choices: 3, draws: 200 };
/** How many operators the search for a cheaper right side may apply. */
const WORK_ON_RIGHT_SIDE = 5000;

export class MissedRules {
  readonly #sampler = new Sampler(1);

  constructor(
    private stages: Stages,
    private subject: Subject,
    private vocabulary: Vocabulary,
    private faults: Faults,
    private keep: (rule: Rule) => boolean = () => true,
  ) {}

  /** `own` are the user's terms, and `shrinking` true equalities whose right side is smaller. */
  async find(
    own: readonly Expr[],
    shrinking: readonly Instance[],
    budget: number,
    deadline: number,
  ): Promise<Missed> {
    const { stages } = this;
    const terms = await stages.prepare("missed", () => this.#leftTooLarge(shrinking, budget));
    const plain = own.filter((term) => rangedVariablesIn(term).length === 0);
    const first = stages.outcomes.length;
    const { gains } = await learnStages(
      stages,
      [...plain, ...terms],
      { deadline },
      (some) => this.#optimized(some),
    );
    const unproved = stages.outcomes.slice(first).filter(({ fate }) => fate === "unknown").length;
    const families: MissedFamily[] = [];
    for (
      const entry of Map.groupBy(gains.filter(({ rule }) => this.keep(rule)), ({ entry }) => entry)
        .values()
    ) {
      const examples = await stages.prepare(
        "missed",
        () => Array.fromAsync(entry, ({ rule }) => this.#exampleOfMiss(rule)),
        stages.lastMoment,
      );
      const rules = entry.filter((_, i) => examples[i]).map(({ rule }) => rule);
      if (rules.length > 0) families.push({ rules, example: examples.find(Boolean)! });
    }
    return { families, unproved };
  }

  async #leftTooLarge(shrinking: readonly Instance[], budget: number): Promise<Expr[]> {
    const usable = shrinking.filter(({ lhs }) => this.#canSend(lhs))
      .slice(0, Math.min(MOST.sent, PER_TERM.sent * budget));
    const asked = this.#sampler.shuffled(usable);
    const trials = await this.subject.try(asked.map(({ lhs }) => lhs));
    const left = trials.filter(({ result, counterexample }, i) =>
      result && !counterexample && result.atoms > asked[i].rhs.atoms
    );
    return sortedBy(left.map(({ term }) => term), applicationsOf)
      .slice(0, Math.min(MOST.learnt, Math.ceil(PER_TERM.learnt * budget)));
  }

  #canSend(term: Expr): boolean {
    return this.vocabulary.allows(term) && !this.faults.rulesOut(term);
  }

  /** What the optimizer makes of each term. Nothing is missed in one that it declines or gets wrong, so that becomes a leaf. */
  async #optimized(terms: readonly Expr[]): Promise<Expr[]> {
    const trials = await this.subject.try(terms.filter((term) => this.#canSend(term)));
    const results = new Map(
      trials.filter((trial) => !isBad(trial)).map(({ term, result }) => [term, result]),
    );
    return terms.map((term) => results.get(term) ?? leavesOf(term)[0]);
  }

  /** Undefined unless the optimizer falls short of the rule on each instance, and the rule is worth having. */
  async #exampleOfMiss(rule: Rule): Promise<MissedFamily["example"] | undefined> {
    const { domain, costs } = this.stages.context;
    const instances = instancesOf(domain, rule).flatMap((general) => this.#concrete(general))
      .filter(({ lhs }) => this.#canSend(lhs));
    const trials = await this.subject.try(instances.map(({ lhs }) => lhs));
    const isMissed = ({ result, counterexample }: Trial, i: number) =>
      result && !counterexample && costs.total(result) > costs.total(instances[i].rhs);
    const canShrink = ({ rhs }: Instance) =>
      !isLeaf(rhs) && new CheaperSearch(domain, rhs, WORK_ON_RIGHT_SIDE, { costs }).find();
    if (trials.length === 0 || !trials.every(isMissed) || instances.every(canShrink)) {
      return undefined;
    }
    const [before, after] = [trials[0].result!, instances[0].rhs].map((term) =>
      showTerm(spelled(term))
    );
    return { before, after };
  }

  /** A few instances with plain variables and with literals, at which the rule fires and its left side can have a value. */
  #concrete(general: Instance): Instance[] {
    const { vocabulary, vocabulary: { domain } } = this;
    const { consts = [], others = [] } = Object.groupBy(
      general.variables,
      (variable) => variable.onlyLiterals ? "consts" : "others",
    );
    const unused = domain.sorts.map((sort) => [...vocabulary.variablesOf(sort)]);
    const plain = others.map(({ sort }) => unused[sort.index].shift());
    if (plain.includes(undefined)) return [];
    const drawn = Array.from({ length: consts.length > 0 ? LITERALS.draws : 1 }, (_, draw) => {
      // Optimizers have rules of their own for 0 and 1, so ordinary literals come first.
      const literals = consts.map(({ sort }) =>
        this.#sampler.pick(
          draw < LITERALS.draws / 2 ? vocabulary.ordinaryOf(sort) : vocabulary.literalsOf(sort),
        )
      );
      return substitutionOf([...others, ...consts], [...plain as Expr[], ...literals]);
    });
    const instances = distinctBy(drawn, (values) => showExpr([...values.values()])).values()
      .map((values) => general.substitute(values))
      .filter((instance) =>
        domain.once(refuterOf).test(instance, domain.once(refuterOf).samples(instance)).defined
      )
      .map(({ lhs, rhs }) => new Instance(lhs, folded(domain, rhs)));
    return instances.take(LITERALS.choices).toArray();
  }
}

const refuterOf = (domain: Domain) => new Refuter(domain);

/** The term with each part that has only literals computed. */
function folded(domain: Domain, term: Expr): Expr {
  const own = mapArguments(term, (arg) => folded(domain, arg));
  return (own.operator?.folds && domain.fold(own.operator, own.args)) || own;
}

/**
 * Turns a rule into joins: its typed terms become patterns over numbered tables, which
 * `storage/rewrite.ts` compiles to SQL.
 */

import { MAX_ATOMS } from "../../../storage/join.ts";
import { Rewrite, type RulePatterns, symbolSlot } from "../../../storage/rewrite.ts";
import type { Store } from "../../../storage/store.ts";
import { hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, isLiteralVariable, showExpr, variablesIn } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { type Guard, marksOf, traitGuards, valueGuards } from "../../language/marks.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { isEquality } from "../../language/traits.ts";
import { conjunctsOf } from "../../language/truth.ts";
import { InputError } from "../../support/errors.ts";
import { Encoding } from "./encoding.ts";
import type { Trace } from "./trace.ts";

/** One instance of a rule as SQL. */
export interface RuleJoin {
  /** The join without its guards, which tells cheaply whether the rule can match at all. */
  unguarded: Rewrite;
  /** Finding the guards may take a proof, so it waits until the rule can match. */
  guarded(): Rewrite;
}

/** A rule as joins, one for each of its instances. */
export interface RuleJoins {
  applying: RuleJoin[];
  /** For a conditional rule: those that add its condition wherever its left side matches. */
  asking: RuleJoin[];
}

/** What a rule's joins depend on in the e-graph that they run in. */
interface Target {
  domain: Domain;
  store: Store;
  trace?: Trace;
  /** Whether some term may have no value, so that rules need guards for that. */
  tracksValues: boolean;
  /**
   * False if some literals have no known value, as `?c:const` in a goal has none. A variable for literals
   * then matches any class of the store's `constants`, and `(add ?c 1)` is added as a term, not computed.
   */
  computes: boolean;
}

export function compileRule(rule: Rule, target: Target): RuleJoins {
  const { domain, store, trace, tracksValues, computes } = target;
  const joins: RuleJoins = { applying: [], asking: [] };
  const compile = (patterns: RulePatterns) => {
    const rewrite = new Rewrite(store, patterns, rule.key);
    if (rewrite.fits) return rewrite;
    const limit = `a rule may have ${MAX_ATOMS} different subterms`;
    throw new InputError(`${limit}, and this has more: ${rule}`);
  };
  for (const instance of instancesOf(domain, rule).filter((one) => isEquality(domain, one))) {
    const cause = trace?.number({ reason: rule, instance, computes });
    const { applying, asking } = patternsOf(instance, target, cause);
    const unguarded = compile(applying([]));
    const withGuards = () => {
      const ofValues = tracksValues ? valueGuards(domain, instance, computes) : [];
      const guards = [...ofValues, ...traitGuards(domain, instance)];
      return guards.length > 0 ? compile(applying(guards)) : unguarded;
    };
    let guarded: Rewrite | undefined;
    joins.applying.push({ unguarded, guarded: () => guarded ??= withGuards() });
    const asks = asking && compile(asking);
    if (asks?.grows) joins.asking.push({ unguarded: asks, guarded: () => asks });
  }
  return joins;
}

/** There is no `asking` unless some part of the condition is not computed. */
function patternsOf(
  { lhs, rhs, condition, variables }: Instance,
  { domain, computes }: Target,
  cause?: number,
): { applying(guards: readonly Guard[]): RulePatterns; asking?: RulePatterns } {
  const encoding = Encoding.of(domain);
  const consts = variables.filter(isLiteralVariable).map(({ label }) => label);
  const isComputed = (term: Expr) => consts.length > 0 && computes && hasOnlyConsts(term);

  /** Each computed subterm so far, by the slot for its result. */
  const computed = new Map<string, { computation: number; variables: string[] }>();
  const compute = (term: Expr, isTest: boolean) => {
    const slot = `${isTest} ${showExpr(term)}`;
    const variables = variablesIn(term).map(({ label }) => label);
    computed.set(slot, { computation: encoding.computation(term, isTest), variables });
    return slot;
  };
  const pattern = (term: Expr) =>
    encoding.pattern(term, (part) => isComputed(part) ? compute(part, false) : undefined);

  const conjuncts = conjunctsOf(domain, condition);
  for (const test of conjuncts.filter(isComputed)) compute(test, true);
  const conditions = conjuncts.filter((conjunct) => !isComputed(conjunct)).map(pattern);
  const left = {
    lhs: encoding.pattern(lhs),
    sort: lhs.sort.index,
    ...computes ? { consts } : { constants: consts },
  };
  const slots = variables.map((one) => isComputed(one) ? symbolSlot(one.label) : one.label);
  return {
    asking: conditions.length > 0
      ? { ...left, adds: conditions, computed: new Map(computed) }
      : undefined,
    applying: (guards) => ({
      ...left,
      rhs: pattern(rhs),
      conditions,
      guards: guards.map(({ mark, term }) => ({
        mark: marksOf(domain).indexOf(mark),
        pattern: term === lhs ? left.lhs : pattern(term),
      })),
      computed: new Map(computed),
      reason: cause === undefined ? undefined : { id: cause, variables: slots },
    }),
  };
}

/**
 * Finds equalities that hold on ordinary values and fail on a corner value. `p OR NOT p = true` fails
 * only when p is NULL. Optimizers often contain such rules, so their left sides make good test inputs.
 * The same search meets true equalities, and those show which rules an optimizer lacks.
 */

import { compareResults, hasValue } from "../../../language/comparison.ts";
import type { Domain } from "../../../language/domain.ts";
import type { Input } from "../../../language/evaluate.ts";
import { type Expr, showExpr, type Variable } from "../../../language/expr.ts";
import { Instance } from "../../../language/instances.ts";
import { apply, type NamedOperator } from "../../../language/operator.ts";
import { commonestFirst } from "../../../language/properties.ts";
import { sampleInputs, Sampler } from "../../../language/sampler.ts";
import { alphabetOf } from "../../../search/enumeration/alphabet.ts";
import { Bank } from "../../../search/enumeration/bank.ts";
import { Enumerator } from "../../../search/enumeration/enumerator.ts";
import { distinctBy, sortedBy } from "../../../support/collections.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface NearIdentities {
  /** The left sides of the false ones. */
  nearlyTrue: Expr[];
  /** The true ones that make a term smaller. */
  shrinking: Instance[];
}

/** How many terms a bank may build of all operators, and of a sort's few commonest, and up to how many operators. */
const [WIDE, DEEP] = [{ terms: 60_000, size: 3 }, { terms: 6000, size: 5, operators: 3 }];

export function nearIdentities(vocabulary: Vocabulary): NearIdentities {
  const { domain, operators } = vocabulary;
  const { constants } = alphabetOf(domain);
  const closed = domain.sorts.map((sort) =>
    commonestFirst(
      domain,
      operators.filter(({ takes, gives }) => [...takes, gives].every((own) => own === sort)),
    ).slice(0, DEEP.operators)
  );
  const plans = [
    { operators, ...WIDE },
    ...closed.filter(({ length }) => length > 0).map((some) => ({ ...DEEP, operators: some })),
  ];
  const equalities = plans.map(({ operators, terms, size }) => {
    const sorts = domain.sorts.filter((sort) =>
      sort.spec.literal && operators.some(({ takes }) => takes.includes(sort))
    );
    const variables = sorts.flatMap((sort) => vocabulary.variablesOf(sort).slice(0, 2));
    const usable = operators.filter(({ takes }) => takes.every((sort) => sorts.includes(sort)));
    const bank = new Bank(domain, variables, {
      inputs: ordinaryInputs(domain, variables),
      keepsNarrow: true,
    });
    const own = size === WIDE.size ? constants.filter(({ sort }) => sorts.includes(sort)) : [];
    new Enumerator(bank, {
      variables,
      constants: own,
      operators: usable,
      weights: new Map(),
      metric: "lists",
    }).spend(terms, size);
    return bank.candidates.filter(({ later, earlier }) => earlier.atoms < later.atoms).map((
      { later, earlier },
    ) => new Instance(later, earlier));
  });
  const inputs = new Map<string, Input[]>();
  const isFalse = (instance: Instance) =>
    inputs.getOrInsertComputed(
      instance.takes.map(({ index }) => index).join(),
      () => sampleInputs(instance.takes, 100, 30),
    ).some(instance.failure(domain.agreement));
  // The lists take turns, or the many small terms of all operators would crowd out the deep ones.
  const inTurn = equalities.flatMap((some) =>
    some.filter((one) => one.isRule && one.variables.length > 0).map((rule, turn) => ({
      rule,
      turn,
    }))
  );
  const rules = distinctBy(
    sortedBy(inTurn, ({ turn }) => turn).map(({ rule }) => rule),
    ({ lhs }) => showExpr(lhs),
  );
  const { unsound = [], sound = [] } = Object.groupBy(
    rules,
    (instance) => isFalse(instance) ? "unsound" : "sound",
  );
  return { nearlyTrue: unsound.map(({ lhs }) => lhs), shrinking: sound };
}

/** Inputs as people think of them: short literals, and none that every reversible function leaves as it is, like NULL. */
function ordinaryInputs(domain: Domain, variables: readonly Variable[]): Input[] {
  const sampler = new Sampler(1);
  const choices = variables.map(({ sort }) => {
    const values = distinctBy(
      Array.from({ length: 300 }, () => sampler.value(sort)).filter((value) =>
        sort.spelling(value) !== undefined
      ),
      (value) => sort.show(value),
    );
    const isOneToOne = (operator: NamedOperator) => {
      const results = values.map((value) => apply(operator, [value])).filter(hasValue);
      return distinctBy(results, (value) => sort.show(value)).length === values.length;
    };
    const closed = domain.operators.filter((operator) =>
      operator.takes.length === 1 && operator.takes[0] === sort && operator.gives === sort &&
      isOneToOne(operator)
    );
    const isAbsorbing = (value: unknown) =>
      closed.length > 0 &&
      closed.every((operator) => compareResults(value, apply(operator, [value]), sort) === "equal");
    const short = sortedBy(
      values.filter((value) => !isAbsorbing(value)),
      (value) => sort.show(value).length,
    ).slice(0, 24);
    return short.length > 0 ? short : sort.corners;
  });
  return Array.from({ length: 256 }, () => choices.map((values) => sampler.pick(values)));
}

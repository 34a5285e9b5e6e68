/** Finds out which operators an optimizer takes, and with which operands, before an audit builds terms of them. */

import type { Domain } from "../../language/domain.ts";
import { applied, type Expr, type Variable } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { showTerm } from "../../language/terms/term.ts";
import { alphabetOf } from "../../search/enumeration/alphabet.ts";
import { sortedBy, sum } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { isDeclined, spelled, type Subject } from "./subject.ts";
import { type Operand, Vocabulary } from "./terms/vocabulary.ts";

/** An operator that is declined on variables is tried with the other kinds of operand, in this order. */
const OPERANDS: Operand[] = ["any term", "no variable", "literal"];
/** An operator of many places has too many combinations of those. */
const MOST_ATTEMPTS = 81;

/** Gives the vocabulary, and the operators that were declined in every form. */
export async function survey(
  subject: Subject,
): Promise<{ vocabulary: Vocabulary; leftOut: NamedOperator[] }> {
  const { domain } = subject;
  const vocabulary = new Vocabulary(domain, subject.programs?.literals);
  const operators = operatorsOfPrograms(domain);
  const probe = (terms: Expr[]) => subject.probe?.(terms) ?? subject.try(terms);
  const plain = await probe(
    operators.map((operator) =>
      applied(operator, operator.takes.map((sort, place) => variableAt(vocabulary, sort, place)))
    ),
  );
  const examples = plain.filter(({ result }) => result).map(({ term }) => term);
  const accepted = [...examples];
  for (const [i, operator] of operators.entries()) {
    const forms = isDeclined(plain[i]) ? otherForms(vocabulary, operator, examples) : [];
    const trials = await probe(forms.map(({ term }) => term));
    const taken = forms[trials.findIndex((trial) => !isDeclined(trial))];
    if (taken) accepted.push(taken.term);
    const operands = isDeclined(plain[i]) ? taken?.operands : operator.takes.map(() => OPERANDS[0]);
    if (operands) vocabulary.operands.set(operator, operands);
  }
  if (accepted.length === 0) {
    const { term, failure } = plain.find(({ failure }) => failure) ?? plain[0];
    const reason = failure?.message ?? "it declined that, and every other";
    throw new InputError(
      `the ${subject.programs ? "engine ran" : "optimizer rewrote"} no term, not even ${
        showTerm(spelled(term))
      }: ${reason}`,
    );
  }
  return { vocabulary, leftOut: operators.filter((one) => !vocabulary.operands.has(one)) };
}

/** An operator on nothing but settings, such as `=` on two kinds of join, is no part of a program. */
function operatorsOfPrograms(domain: Domain): NamedOperator[] {
  const { operators } = alphabetOf(domain);
  const isComputed = (sort: Sort) =>
    !sort.spec.values || operators.some(({ gives }) => gives === sort);
  return operators.filter(({ takes }) => takes.some(isComputed));
}

function variableAt(vocabulary: Vocabulary, sort: Sort, place: number): Variable {
  const variables = vocabulary.variablesOf(sort);
  return variables[place % variables.length];
}

/** Such as `(limit 3 r)` and `(and (lt x y) (lt x y))`, with the fewest restrictions first. `examples` are terms that were taken. */
function otherForms(
  vocabulary: Vocabulary,
  operator: NamedOperator,
  examples: readonly Expr[],
): { operands: Operand[]; term: Expr }[] {
  const argumentFor = (operand: Operand, place: number): Expr | undefined => {
    const sort = operator.takes[place];
    if (operand === "any term") return variableAt(vocabulary, sort, place);
    if (operand === "literal") return vocabulary.ordinaryOf(sort)[0];
    return examples.find((example) => example.sort === sort);
  };
  const lists = product(operator.takes.map(() => OPERANDS)).drop(1).take(MOST_ATTEMPTS);
  return sortedBy(lists, (operands) => sum(operands.map((one) => OPERANDS.indexOf(one))))
    .flatMap((operands) => {
      const args = operands.map(argumentFor);
      return args.includes(undefined)
        ? []
        : [{ operands, term: applied(operator, args as Expr[]) }];
    });
}

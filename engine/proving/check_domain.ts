/** Tests the parts of a domain against one another. */

import type { Domain, NamedOperator } from "../language/domain.ts";
import { type Input, sampleInputs } from "../language/sample_inputs.ts";
import { SmtScope } from "../language/smt.ts";
import { showTerm } from "../terms/term.ts";
import { Solver } from "./solver.ts";
import { trustedRules } from "./trusted.ts";
import { Validator } from "./validator.ts";
import { explainVerdict } from "./verdict.ts";

export interface DomainCheck {
  /** What was tested, a line each. */
  checked: string[];
  problems: string[];
}

export async function checkDomain(domain: Domain): Promise<DomainCheck> {
  const { smt, values, fastForwarding } = domain.spec;
  const result: DomainCheck = { checked: [], problems: [] };
  const run = (what: string, problems: (string | undefined)[]) => {
    result.checked.push(what);
    result.problems.push(...problems.filter((problem) => problem !== undefined));
  };
  const operators = domain.evaluates ? domain.operators.filter(({ evaluate }) => evaluate) : [];
  const inputs = (operator: NamedOperator) => sampleInputs(domain, operator.arity, 343, 200);

  if (operators.length > 0) {
    const known = values && new Set(values.map((value) => domain.fingerprint(value)));
    const problems = operators.map((op) => checkResults(domain, op, inputs(op), known));
    run("each operator gives one result, of the domain's type", problems);
  }
  if (smt) {
    const samples = sampleInputs(domain, 1, 343, 200).map(([value]) => value);
    const lost = samples.find((value) => domain.differ(value, domain.literal(domain.show(value))));
    run("literal reads what show prints", [
      lost === undefined ? undefined : `"literal" does not read ${domain.show(lost)} back`,
    ]);
    using solver = await Solver.open(smt);
    const problems = operators.map((op) => checkEncoding(domain, solver, op, inputs(op)));
    run("the evaluator agrees with the SMT encoding", problems);
  }
  if (fastForwarding) {
    const { rules, exploratory } = trustedRules(domain);
    using validator = new Validator(domain);
    const testable = domain.evaluates && !fastForwarding.conditional;
    run(
      `the trusted rules are well formed${
        testable ? ", and hold where they can be evaluated" : ""
      }`,
      Array.from(testable ? [...rules, ...exploratory] : [], (rule) => {
        const verdict = domain.canEvaluate([rule.lhs, rule.rhs]) && validator.refute(rule);
        return verdict ? `${rule} is false: ${explainVerdict(verdict)}` : undefined;
      }),
    );
  }
  return result;
}

function showCall(domain: Domain, { name }: NamedOperator, input: Input): string {
  return `(${[showTerm(name), ...input.map((value) => domain.show(value))].join(" ")})`;
}

function checkResults(
  domain: Domain,
  operator: NamedOperator,
  inputs: Input[],
  known?: Set<unknown>,
) {
  const types = new Set(domain.corners.map((value) => typeof value));
  for (const input of inputs) {
    const [value, again] = [domain.apply(operator, [...input]), domain.apply(operator, [...input])];
    if (value === undefined && again === undefined) continue;
    const gives = `${showCall(domain, operator, input)} gives ${
      value === undefined ? value : domain.show(value)
    }`;
    if (Number.isNaN(value)) return `${gives}; return undefined where there is no result`;
    if (domain.differ(value, again)) return `${gives}, and something else the next time`;
    if (known && !known.has(domain.fingerprint(value))) {
      return `${gives}, which is not among "values"`;
    }
    if (domain.spec.smt && !types.has(typeof value)) return `${gives}, a ${typeof value}`;
  }
}

function checkEncoding(domain: Domain, solver: Solver, operator: NamedOperator, inputs: Input[]) {
  const { literal } = domain.spec.smt!;
  const variables = Array.from({ length: operator.arity }, (_, i) => `?${i}`);
  const disagrees = (input: Input) => {
    const scope = new SmtScope(domain, variables);
    const { value, defined } = scope.encode(
      operator.arity ? [operator.name, ...variables] : operator.name,
    );
    const expected = domain.apply(operator, [...input]);
    const agrees = expected === undefined
      ? `(not ${defined})`
      : `(and ${defined} (= ${value} ${literal(expected)}))`;
    return scope.at(input.map(literal), `(not ${agrees})`);
  };
  const agree = (some: Input[]) =>
    solver.check(`(assert (or false ${some.map(disagrees).join(" ")}))`, 0).status === "unsat";
  const input = agree(inputs) ? undefined : inputs.find((input) => !agree([input]));
  if (!input) return undefined;
  const value = domain.apply(operator, [...input]);
  const shown = value === undefined ? "undefined" : domain.show(value);
  return `${
    showCall(domain, operator, input)
  } evaluates to ${shown}, but its SMT encoding disagrees`;
}

/** Tests the parts of a domain against one another. */

import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import { applied } from "../../language/expr.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { Refuter } from "../../language/refuter.ts";
import { sampleInputs } from "../../language/sampler.ts";
import { smtLiteral, SmtScope } from "../../language/smt.ts";
import { smt } from "../../language/smt_term.ts";
import type { Sort } from "../../language/sort.ts";
import { UNSURE } from "../../language/spec.ts";
import { showTerm } from "../../language/terms/term.ts";
import { InputError } from "../../support/errors.ts";
import { Solver } from "./solver.ts";
import { trustedRules } from "./trusted.ts";
import { explainVerdict } from "./verdict.ts";

export interface DomainCheck {
  /** What was tested, a line each. */
  checked: string[];
  problems: string[];
}

export async function checkDomain(domain: Domain): Promise<DomainCheck> {
  const { fastForwarding } = domain.spec;
  const result: DomainCheck = { checked: [], problems: [] };
  const run = (what: string, problems: (string | undefined)[]) => {
    result.checked.push(what);
    result.problems.push(...problems.filter((problem) => problem !== undefined));
  };
  const operators = domain.evaluates ? domain.operators.filter(({ evaluate }) => evaluate) : [];
  const inputs = (operator: NamedOperator) => sampleInputs(operator.takes, 343, 200);

  if (operators.length > 0) {
    run(
      "each operator gives one result, of its sort, and leaves its arguments alone",
      operators.map((op) => checkResults(op, inputs(op))),
    );
    const samples = (sort: Sort) =>
      [
        ...sampleInputs([sort], 343, 200).flat(),
        ...operators.filter(({ gives }) => gives === sort).flatMap((op) =>
          inputs(op).map((input) => apply(op, input))
        ),
      ]
        .filter((value) => value !== undefined && value !== UNSURE);
    run(
      "different values print differently",
      domain.sorts.map((sort) => checkPrinting(sort, samples(sort))),
    );
    run(
      "literal reads what show prints",
      domain.sorts.map((sort) => checkLiterals(domain, sort, samples(sort))),
    );
  }
  if (domain.solver) {
    using solver = new Solver(domain.solver, 20);
    const problems: (string | undefined)[] = [];
    for (const op of operators) problems.push(await checkEncoding(domain, solver, op, inputs(op)));
    run("the evaluator agrees with the SMT encoding", problems);
  }
  if (fastForwarding) {
    const { rules, exploratory } = trustedRules(domain);
    const refuter = new Refuter(domain);
    const testable = domain.evaluates && !fastForwarding.conditional;
    run(
      `the trusted rules are well formed${
        testable ? ", and hold where they can be evaluated" : ""
      }`,
      Array.from(testable ? [...rules, ...exploratory] : [], (rule) => {
        const verdict = refuter.refute(rule);
        return verdict && `${rule} is false: ${explainVerdict(verdict)}`;
      }),
    );
  }
  if (result.checked.length === 0) {
    result.problems.push("there is nothing to check: it has no operator");
  }
  return result;
}

function showCall({ name, takes }: NamedOperator, input: Input): string {
  return `(${[showTerm(name), ...input.map((value, i) => takes[i].show(value))].join(" ")})`;
}

function checkResults(
  operator: NamedOperator,
  inputs: Input[],
): string | undefined {
  const sort = operator.gives;
  const known = sort.spec.values && new Set(sort.spec.values.map((value) => sort.key(value)));
  const types = new Set(sampleInputs([sort], 343, 200).map(([value]) => typeof value));
  const keys = (input: Input) => input.map((value, i) => operator.takes[i].key(value));
  for (const input of inputs) {
    const [call, before] = [showCall(operator, input), keys(input)];
    const value = apply(operator, input);
    if (keys(input).some((key, i) => key !== before[i])) return `${call} changes its argument`;
    const again = apply(operator, input);
    if (value === again && (value === undefined || value === UNSURE)) continue;
    const gives = `${call} gives ${value === undefined ? value : sort.show(value)}`;
    if (Number.isNaN(value) && !sort.corners.includes(value)) {
      return `${gives}; return undefined where there is no result`;
    }
    if (value === undefined || again === undefined || sort.differ(value, again)) {
      return `${gives}, and something else the next time`;
    }
    if (known && !known.has(sort.key(value))) return `${gives}, which is not among "values"`;
    if (sort.spec.smt && !types.has(typeof value)) return `${gives}, a ${typeof value}`;
  }
}

function checkPrinting(sort: Sort, values: unknown[]): string | undefined {
  // Approximate values are printed rounded.
  if (sort.spec.differ) return undefined;
  for (const [text, [first, ...others]] of Map.groupBy(values, (value) => sort.show(value))) {
    const other = others.filter((value) => sort.differ(first, value));
    if (other.length === 0) continue;
    return `the different values ${Deno.inspect(first)} and ${
      Deno.inspect(other[0])
    } both print as ${text}; ` +
      `make "show" tell them apart, or give "fingerprint" if they are the same`;
  }
}

function checkLiterals(domain: Domain, sort: Sort, values: unknown[]): string | undefined {
  const constants: unknown[] = (domain.spec.constants ?? []).map((text) => sort.literal(text))
    .filter((
      value,
    ) => value !== undefined);
  // Z3's counterexamples come back as literals, unless the sort reads them itself.
  const { smt, differ } = sort.spec;
  const mustRead = smt && !smt.read && !sort.spec.values;
  for (const value of [...constants, ...differ ? [] : values]) {
    const read = sort.literal(sort.show(value));
    if (read === undefined ? mustRead || constants.includes(value) : sort.differ(value, read)) {
      return `"literal" does not read ${sort.show(value)} back`;
    }
  }
}

async function checkEncoding(
  domain: Domain,
  solver: Solver,
  operator: NamedOperator,
  all: Input[],
): Promise<string | undefined> {
  const { name, takes, gives } = operator;
  const variables = takes.map((sort, i) => domain.variable(`?${i}`, sort));
  const inputs = all.filter((input) => apply(operator, input) !== UNSURE);
  const disagrees = (input: Input) => {
    const scope = new SmtScope(domain, variables);
    const { value, defined } = scope.encode(
      takes.length > 0 ? applied(operator, variables) : domain.leaf(domain.label(name, gives)),
    );
    const expected = apply(operator, input);
    const agrees = expected === undefined
      ? smt`(not ${defined})`
      : smt`(and ${defined} (= ${value} ${smtLiteral(gives, expected)}))`;
    return scope.at(input, smt`(not ${agrees})`);
  };
  const agree = async (some: Input[]) =>
    (await solver.check([["assert", ["or", "false", ...some.map(disagrees)]]], 0)).status ===
      "unsat";
  try {
    if (await agree(inputs)) return undefined;
    for (const input of inputs) {
      if (await agree([input])) continue;
      const value = apply(operator, input);
      return `${showCall(operator, input)} evaluates to ${
        value === undefined ? value : gives.show(value)
      }, but its SMT encoding disagrees`;
    }
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`operator "${name}": ${error.message}`)
      : error;
  }
}

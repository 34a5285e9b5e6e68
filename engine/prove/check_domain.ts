/** Tests the parts of a domain against one another. */

import type { Domain } from "../language/domain.ts";
import type { Input } from "../language/evaluate.ts";
import { apply, type NamedOperator } from "../language/operator.ts";
import { Refuter } from "../language/refuter.ts";
import { sampleInputs } from "../language/sampler.ts";
import type { Sort } from "../language/sort.ts";
import { UNSURE } from "../language/spec.ts";
import { deadlineIn, until } from "../support/checkpoint.ts";
import { RoundTrips, showCall } from "./round_trips.ts";
import { Solver } from "./solver.ts";
import { trustedRules } from "./trusted.ts";
import { explainVerdict } from "./verdict.ts";

export interface DomainCheck {
  /** What was tested, a line each. */
  checked: string[];
  problems: string[];
}

/** A `timeout`, in seconds, that ends the checks counts as a problem. */
export async function checkDomain(
  domain: Domain,
  { timeout }: { timeout?: number } = {},
): Promise<DomainCheck> {
  const result: DomainCheck = { checked: [], problems: [] };
  if (!await until(deadlineIn(timeout), () => runChecks(domain, result))) {
    result.problems.push("the time-out came before all was checked");
  }
  return result;
}

async function runChecks(domain: Domain, result: DomainCheck): Promise<DomainCheck> {
  const { fastForwarding } = domain.spec;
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
  if (domain.encoding) {
    using solver = new Solver(domain.encoding, 20);
    const trips = new RoundTrips(domain, solver);
    const [ofOperators, ofSorts]: (string | undefined)[][] = [[], []];
    for (const op of operators) ofOperators.push(await trips.checkOperator(op, inputs(op)));
    run("the evaluator agrees with the SMT encoding", ofOperators);
    for (const sort of domain.sorts) ofSorts.push(await trips.checkModels(sort));
    run("values come back from the solver's models as they went in", ofSorts);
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

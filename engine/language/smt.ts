/** Rules as SMT-LIB queries. Variables are numbered, so no text of a rule's author gets in. */

import { InputError } from "../support/errors.ts";
import { Source } from "../support/source.ts";
import { Reader, termOf } from "./terms/syntax.ts";
import { argumentsOf, showTerm, type Term } from "./terms/term.ts";
import type { Domain } from "./domain.ts";
import type { Instance } from "./instances.ts";
import type { Sort } from "./sort.ts";

/** A term's value, and the condition under which it has one. */
interface Encoded {
  value: string;
  defined: string;
}

/** Encodes explicit terms with a `let` for each subterm, as operators may repeat their arguments. */
export class SmtScope {
  readonly #bindings: string[] = [];
  readonly #known = new Map<string, Encoded>();

  constructor(private domain: Domain, private variables: readonly string[]) {
    if (!domain.solver) throw new InputError(`domain ${domain.name} has no SMT encoding`);
  }

  encode(term: Term): Encoded {
    const text = showTerm(term);
    if (!this.#known.has(text)) this.#known.set(text, this.#encodeNew(term));
    return this.#known.get(text)!;
  }

  /** A formula that says that a condition has a value, and is true. */
  holds(condition: Term): string {
    const { value, defined } = this.encode(condition);
    const sort = this.domain.truthSort!;
    const { truth, literal } = sort.spec.smt!;
    const equalities = () =>
      sort.spec.values!.filter((v) => sort.isTrue(v)).map((v) => `(= ${value} ${literal(v)})`);
    return `(and ${defined} ${truth?.(value) ?? `(or false ${equalities().join(" ")})`})`;
  }

  #encodeNew(term: Term): Encoded {
    const { domain } = this;
    if (typeof term === "string" && !domain.named(term)) {
      const index = this.variables.indexOf(term);
      const value = index >= 0
        ? `v${index}`
        : domain.sortOf(term).spec.smt!.literal(domain.constant(term));
      return { value, defined: "true" };
    }
    const operator = typeof term === "string" ? domain.named(term)! : domain.rootOperator(term);
    const args = typeof term === "string" ? [] : term.slice(1).map((arg) => this.encode(arg));
    const [values, conditions] = [args.map((a) => a.value), args.map((a) => a.defined)];
    const own = operator.smtDefined?.(values, conditions) ?? "true";
    const all = [own, ...operator.lazy ? [] : conditions].filter((c) => c !== "true");
    return {
      value: this.#bind(operator.smt!(...values)),
      defined: all.length === 0 ? "true" : this.#bind(`(and true ${all.join(" ")})`),
    };
  }

  #bind(expression: string): string {
    const name = `t${this.#bindings.length}`;
    this.#bindings.push(`(let ((${name} ${expression})) `);
    return name;
  }

  #within(formula: string): string {
    return this.#bindings.join("") + formula + ")".repeat(this.#bindings.length);
  }

  /** A formula over what `encode` returned, with the variables at the given values. */
  at(values: string[], formula: string): string {
    const bindings = values.map((value, i) => `(v${i} ${value})`).join(" ");
    return values.length > 0
      ? `(let (${bindings}) ${this.#within(formula)})`
      : this.#within(formula);
  }

  /** Declares the variables, and asserts a formula over what `encode` returned. */
  assert(formula: string): string {
    const declarations = this.variables.map((variable, i) =>
      `(declare-const v${i} ${this.domain.sortOf(variable).spec.smt!.sort})\n`
    );
    return `${declarations.join("")}(assert ${this.#within(formula)})`;
  }
}

/** Commands that are satisfiable exactly if the instance has a counterexample. */
export function counterexampleQuery(domain: Domain, instance: Instance): string {
  const { condition, variables } = instance;
  const scope = new SmtScope(domain, variables);
  const fails = failure(domain, scope, instance);
  return scope.assert(condition === undefined ? fails : `(and ${scope.holds(condition)} ${fails})`);
}

/**
 * For sides that apply one operator: commands that are unsatisfiable if their arguments are equal
 * wherever it matters. That proves the instance without a look into the operator.
 */
export function argumentsQuery(domain: Domain, instance: Instance): string | undefined {
  const { lhs, rhs, condition, variables } = instance;
  if (typeof lhs === "string" || typeof rhs === "string") return undefined;
  if (domain.rootOperator(lhs) !== domain.rootOperator(rhs)) return undefined;
  const scope = new SmtScope(domain, variables);
  const same = argumentsOf(lhs).map((arg, i) => {
    const [a, b] = [scope.encode(arg), scope.encode(rhs[i + 1])];
    return `(and ${a.defined} ${b.defined} (= ${a.value} ${b.value}))`;
  });
  const sides = domain.agreement === "everywhere" ? [lhs, rhs] : [lhs];
  const matters = `(or false ${sides.map((side) => scope.encode(side).defined).join(" ")})`;
  const holds = condition === undefined ? "true" : scope.holds(condition);
  return scope.assert(`(and ${holds} ${matters} (not (and true ${same.join(" ")})))`);
}

/**
 * Commands that are unsatisfiable exactly if an instance's condition is the weakest one over the
 * variables that are not `others`: where it does not hold, some values of the others refute the rule.
 */
export function weakerConditionQuery(
  domain: Domain,
  instance: Instance,
  others: readonly string[],
): string {
  const { lhs, condition, variables, takes } = instance;
  const [outer, inner] = [0, 1].map(() => new SmtScope(domain, variables));
  const bound = variables.flatMap((variable, i) =>
    others.includes(variable) ? `(v${i} ${takes[i].spec.smt!.sort})` : []
  );
  const agrees = inner.at([], `(not ${failure(domain, inner, instance)})`);
  const always = bound.length > 0 ? `(forall (${bound.join(" ")}) ${agrees})` : agrees;
  return `${
    outer.assert(`(and ${outer.encode(lhs).defined} (not ${outer.holds(condition!)}))`)
  }(assert ${always})`;
}

/** A formula that says that the sides refute a rule, whatever its condition. */
function failure(domain: Domain, scope: SmtScope, { lhs, rhs }: Instance): string {
  const [l, r] = [scope.encode(lhs), scope.encode(rhs)];
  const differ = `(not (= ${l.value} ${r.value}))`;
  const both = `(and ${l.defined} ${r.defined} ${differ})`;
  return l.defined === "true" && r.defined === "true" ? differ : {
    "everywhere": `(or (xor ${l.defined} ${r.defined}) ${both})`,
    "refines": `(and ${l.defined} (or (not ${r.defined}) ${differ}))`,
    "where-defined": both,
  }[domain.agreement];
}

/** The value that a term in Z3's model stands for; an irrational number stands for none. */
export function modelValue(sort: Sort, term: Term): unknown {
  const { read, literal } = sort.spec.smt!;
  if (read) return read(term);
  const text = (value: Term): string => {
    if (typeof value === "string") {
      return /^#[xb]/.test(value)
        ? String(BigInt(`0${value.slice(1)}`))
        : value.replace(/\.0$/, "");
    }
    if (value[0] === "-") return `-${text(value[1])}`;
    if (value[0] === "_" && /^bv\d+$/.test(String(value[1]))) return String(value[1]).slice(2);
    return value[0] === "/" ? `${text(value[1])}/${text(value[2])}` : showTerm(value);
  };
  const asLiteral = sort.literal(text(term));
  return asLiteral !== undefined
    ? asLiteral
    : sort.spec.values?.find((value) => text(parseSmt(literal(value))) === text(term));
}

export function parseSmt(text: string): Term {
  return termOf(new Reader(new Source(text), "smtlib").readOnly());
}

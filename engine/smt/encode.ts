/** Rules as SMT-LIB queries. Variables are numbered, so no text of a rule's author gets in. */

import { InputError } from "../support/errors.ts";
import type { Domain } from "../language/domain.ts";
import type { Input } from "../language/evaluate.ts";
import { type Expr, isLeaf, showExpr, type Variable } from "../language/expr.ts";
import type { Instance } from "../language/instances.ts";
import { Bindings, parseSmt, printSmt, type Query, smt, type SmtTerm } from "./smt_term.ts";
import type { Sort } from "../language/sort.ts";
import { showTerm, type Term } from "../language/terms/term.ts";

/** A term's value, and the condition under which it has one. */
interface Encoded {
  value: SmtTerm;
  defined: SmtTerm;
}

/** The text that a domain gave for an operator or a literal, as a tree. */
function given(what: string, text: string): SmtTerm {
  try {
    return parseSmt(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `the SMT encoding of ${what} is at fault: in ${text.slice(0, 200)}, ${error.reason}`,
    );
  }
}

export function smtLiteral(sort: Sort, value: unknown): SmtTerm {
  return given(`a value of ${sort.name}`, sort.spec.smt!.literal(value));
}

function smtSort(sort: Sort): SmtTerm {
  return given(sort.name, sort.spec.smt!.sort);
}

/** Encodes terms with a `let` for each subterm, as operators may repeat their arguments. */
export class SmtScope {
  readonly #bindings = new Bindings();
  readonly #known = new Map<string, Encoded>();

  constructor(domain: Domain, private variables: readonly Variable[]) {
    if (!domain.encoding) throw new InputError(`domain ${domain.name} has no SMT encoding`);
  }

  encode(term: Expr): Encoded {
    return this.#known.getOrInsertComputed(showExpr(term), () => this.#encodeNew(term));
  }

  /** A formula that says that a condition has a value, and is true. */
  holds(condition: Expr): SmtTerm {
    const { value, defined } = this.encode(condition);
    const { sort } = condition;
    const { truth } = sort.spec.smt!;
    if (truth) return smt`(and ${defined} ${given("truth", truth(printSmt(value)))})`;
    const equalities = sort.spec.values!.filter((own) => sort.isTrue(own)).map((own) =>
      smt`(= ${value} ${smtLiteral(sort, own)})`
    );
    return smt`(and ${defined} ${["or", "false", ...equalities]})`;
  }

  #encodeNew(term: Expr): Encoded {
    if (term.kind === "variable") {
      return { value: `v${this.variables.indexOf(term)}`, defined: "true" };
    }
    if (term.kind === "literal") {
      return { value: smtLiteral(term.sort, term.value), defined: "true" };
    }
    const operator = term.kind === "named" ? term.definition : term.operator;
    const args = term.args.map((arg) => this.encode(arg));
    const [values, conditions] = [
      args.map(({ value }) => printSmt(value)),
      args.map(({ defined }) => printSmt(defined)),
    ];
    const what = `"${operator.name}"`;
    const own = operator.smtDefined ? given(what, operator.smtDefined(values, conditions)) : "true";
    const all = [own, ...operator.lazy ? [] : conditions].filter((part) => part !== "true");
    return {
      value: this.#bindings.bind(given(what, operator.smt!(...values))),
      defined: all.length === 0 ? "true" : this.#bindings.bind(["and", "true", ...all]),
    };
  }

  /** A formula over what `encode` returned, with the variables at the given values. */
  at(input: Input, formula: SmtTerm): SmtTerm {
    const values = input.map((value, i) => [`v${i}`, smtLiteral(this.variables[i].sort, value)]);
    const body = this.#bindings.around(formula);
    return values.length > 0 ? ["let", values, body] : body;
  }

  /** Declares the variables, and asserts a formula over what `encode` returned. */
  assert(formula: SmtTerm): Query {
    const declarations = this.variables.map((
      { sort },
      i,
    ) => ["declare-const", `v${i}`, smtSort(sort)]);
    return [...declarations, ["assert", this.#bindings.around(formula)]];
  }
}

/** Commands that are satisfiable exactly if the instance has a counterexample. */
export function counterexampleQuery(domain: Domain, instance: Instance): Query {
  const { condition, variables } = instance;
  const scope = new SmtScope(domain, variables);
  const fails = failure(domain, scope, instance);
  return scope.assert(
    condition === undefined ? fails : smt`(and ${scope.holds(condition)} ${fails})`,
  );
}

/**
 * A query for a rule whose sides have the same root, such as `(div a b) ==> (div c d)`. It is
 * unsatisfiable if a = c and b = d wherever the rule applies, which proves the rule with no circuit
 * for the root.
 */
export function argumentsQuery(domain: Domain, instance: Instance): Query | undefined {
  const { lhs, rhs, condition, variables } = instance;
  if (isLeaf(lhs) || lhs.operator !== rhs.operator) return undefined;
  const scope = new SmtScope(domain, variables);
  const same = lhs.args.map((arg, i) => {
    const [a, b] = [scope.encode(arg), scope.encode(rhs.args[i])];
    return smt`(and ${a.defined} ${b.defined} (= ${a.value} ${b.value}))`;
  });
  const sides = domain.agreement === "everywhere" ? [lhs, rhs] : [lhs];
  const matters = ["or", "false", ...sides.map((side) => scope.encode(side).defined)];
  const holds = condition === undefined ? "true" : scope.holds(condition);
  return scope.assert(smt`(and ${holds} ${matters} (not ${["and", "true", ...same]}))`);
}

/**
 * Commands that are unsatisfiable exactly if an instance's condition is the weakest one over the
 * variables that are not `others`: where it does not hold, some values of the others refute the rule.
 */
export function weakerConditionQuery(
  domain: Domain,
  instance: Instance,
  others: readonly Variable[],
): Query {
  const { lhs, condition, variables } = instance;
  const [outer, inner] = [0, 1].map(() => new SmtScope(domain, variables));
  const bound = variables.flatMap((variable, i) =>
    others.includes(variable) ? [[`v${i}`, smtSort(variable.sort)]] : []
  );
  const agrees = inner.at([], smt`(not ${failure(domain, inner, instance)})`);
  return [
    ...outer.assert(smt`(and ${outer.encode(lhs).defined} (not ${outer.holds(condition!)}))`),
    ["assert", bound.length > 0 ? ["forall", bound, agrees] : agrees],
  ];
}

/** A formula that says that the sides refute a rule, whatever its condition. */
function failure(domain: Domain, scope: SmtScope, { lhs, rhs }: Instance): SmtTerm {
  const [l, r] = [scope.encode(lhs), scope.encode(rhs)];
  const differ = smt`(not (= ${l.value} ${r.value}))`;
  const both = smt`(and ${l.defined} ${r.defined} ${differ})`;
  return l.defined === "true" && r.defined === "true" ? differ : {
    "everywhere": smt`(or (xor ${l.defined} ${r.defined}) ${both})`,
    "refines": smt`(and ${l.defined} (or (not ${r.defined}) ${differ}))`,
    "where-defined": both,
  }[domain.agreement];
}

/** The value that a term in Z3's model stands for; an irrational number stands for none. */
export function modelValue(sort: Sort, term: Term): unknown {
  const { read } = sort.spec.smt!;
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
  const [asLiteral] = [text(term), `${sort.name}.const ${text(term)}`].map((atom) =>
    sort.literal(atom)
  ).filter((value) => value !== undefined);
  return asLiteral !== undefined
    ? asLiteral
    : sort.spec.values?.find((value) => text(smtLiteral(sort, value)) === text(term));
}

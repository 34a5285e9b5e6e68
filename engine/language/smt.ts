/** Rules as SMT-LIB queries. Variables are numbered, so no text of a rule's author gets in. */

import { InputError } from "../support/errors.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { parseTerm } from "../terms/syntax.ts";
import { showTerm, type Term } from "../terms/term.ts";
import type { Domain } from "./domain.ts";

/** A term's value, and the condition under which it has one. */
interface Encoded {
  value: string;
  defined: string;
}

/** Encodes terms with a `let` for each subterm, as operators may repeat their arguments. */
export class SmtScope {
  readonly #bindings: string[] = [];
  readonly #known = new Map<string, Encoded>();

  constructor(private domain: Domain, private variables: readonly string[]) {
    if (!domain.spec.smt) throw new InputError(`domain ${domain.name} has no SMT encoding`);
  }

  encode(term: Term): Encoded {
    const text = showTerm(term);
    if (!this.#known.has(text)) this.#known.set(text, this.#encodeNew(term));
    return this.#known.get(text)!;
  }

  #encodeNew(term: Term): Encoded {
    const { domain } = this;
    if (typeof term === "string" && !domain.operator(term, 0)) {
      const index = this.variables.indexOf(term);
      const value = index >= 0 ? `v${index}` : domain.spec.smt!.literal(domain.literal(term));
      return { value, defined: "true" };
    }
    const operator = typeof term === "string"
      ? domain.operator(term, 0)!
      : domain.rootOperator(term);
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
    const { sort } = this.domain.spec.smt!;
    const declarations = this.variables.map((_, i) => `(declare-const v${i} ${sort})\n`).join("");
    return `${declarations}(assert ${this.#within(formula)})`;
  }
}

/** Commands that are satisfiable exactly if the rule has a counterexample. */
export function counterexampleQuery(domain: Domain, rule: PlainRule): string {
  const scope = new SmtScope(domain, rule.variables);
  const [l, r] = [scope.encode(rule.lhs), scope.encode(rule.rhs)];
  const differ = `(not (= ${l.value} ${r.value}))`;
  if (l.defined === "true" && r.defined === "true") return scope.assert(differ);
  const both = `(and ${l.defined} ${r.defined} ${differ})`;
  if (domain.spec.agreement === "where-defined") return scope.assert(both);
  return scope.assert(`(or (xor ${l.defined} ${r.defined}) ${both})`);
}

/** The values in a reply to `get-value`, as literal text; an irrational one gives no literal. */
export function modelLiterals(reply: string): string[] {
  const literal = (value: Term): string => {
    if (typeof value === "string") {
      return /^0[xb]/.test(value) ? String(BigInt(value)) : value.replace(/\.0$/, "");
    }
    if (value[0] === "-") return `-${literal(value[1])}`;
    return value[0] === "/" ? `${literal(value[1])}/${literal(value[2])}` : showTerm(value);
  };
  const pairs = parseTerm(reply.replace(/#([xb])/g, "0$1")) as Term[][];
  return pairs.map(([, value]) => literal(value));
}

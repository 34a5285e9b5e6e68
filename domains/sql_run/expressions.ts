/**
 * Expressions as SQL over real columns, in their usual spellings, each with its value.
 * `(not (is-null x))` is `NOT (a IS NULL)` with one seed, and `a IS NOT NULL` with another.
 */

import type { SortedTerm } from "../../engine/mod.ts";
import { attempt, ERROR, raiseError } from "../sql/engines.ts";
import { type Expression, PROBE_ROWS, showDatum } from "../sql/expressions.ts";
import { SUBQUERIES } from "../sql/facts.ts";
import { valueOf } from "../sql/operators.ts";
import { DIVISIONS, ROW_OPERATORS, rowwise } from "../sql/row_operators.ts";
import { isCall, isRowwise, keyOf } from "../sql/terms.ts";
import { type Choices, noQuery } from "./choices.ts";
import type { Dialect } from "./dialects.ts";
import { type Column, hasFrom, type Select, textOf, valueOfColumn } from "./select.ts";

export interface Written {
  text: string;
  value: Expression;
}

/** The columns that an expression may read: one list, or one for each side of a join. */
export class Scope {
  readonly #bound = new Map<string, Column>();

  constructor(readonly sides: readonly (readonly Column[])[], private choices: Choices) {}

  /** The column that was made for a variable, if there is one. */
  own({ name }: SortedTerm): Column | undefined {
    return this.sides.flat().find(({ key }) => key === name);
  }

  /** An integer column for a name. Names take turns between the sides, and share a column only if they must. */
  any(name: string): Column {
    return this.#bound.getOrInsertComputed(name, () => {
      const turn = this.#bound.size + this.choices.pick("first side", [0, 0, 1]);
      const side = this.sides[turn % this.sides.length].filter(({ isTruth }) => !isTruth);
      const rank = (column: Column) =>
        this.choices.random(`${name} is ${column.key}`) +
        Number([...this.#bound.values()].includes(column));
      return side.toSorted((a, b) => rank(a) - rank(b))[0] ?? noQuery();
    });
  }
}

/** What expressions need of the query around them. */
export interface Surroundings {
  choices: Choices;
  dialect: Dialect;
  select(plan: SortedTerm): Select;
  asSubquery(select: Select): Select;
}

export const call = (name: string, sort: string, ...args: SortedTerm[]): SortedTerm => ({
  name,
  sort,
  args,
  isVariable: false,
});

export const variable = (name: string, sort: string): SortedTerm => ({
  ...call(name, sort),
  isVariable: true,
});

/** Without the parentheses around the whole. Only an operator's own SQL starts with one. */
export const bare = (text: string): string => text.startsWith("(") ? text.slice(1, -1) : text;

const isNull = ({ name, isVariable }: SortedTerm) => name === "null" && !isVariable;

/** What a variable for a condition may stand for. Joins are mostly on equalities. */
const TESTS = ["=", "=", "=", "=", "<", ">=", "<>", "not-distinct", "is-null"];

export class ExpressionWriter {
  /** Whether a divisor may be 0 at some row, and whether one is 0 at every row. */
  hasOpenDivisor = false;
  hasZeroDivisor = false;

  constructor(private around: Surroundings) {}

  /** If the place `isTyped`, a NULL there needs no cast. */
  write(term: SortedTerm, scope: Scope, isTyped = false): Written {
    if (term.isVariable) return this.#variable(term, scope);
    if (isCall(term, "exists", "in")) return this.#subquery(term, scope, "");
    if (term.args.length === 0) {
      const value = valueOf<Expression>(term, new Map())!;
      const isCast = isNull(term) && !(isTyped && this.around.choices.spells("bare NULL"));
      const type = term.sort === "Num" ? "INTEGER" : "BOOLEAN";
      return { text: isCast ? `CAST(NULL AS ${type})` : value.text(), value };
    }
    if (!isRowwise(term)) noQuery();
    const [first] = term.args;
    if (term.name === "not" && isCall(first, "exists", "in")) {
      if (this.around.choices.spells(`NOT ${first.name}`, 0.7)) {
        const { text, value } = this.#subquery(first, scope, "NOT ");
        return { text, value: rowwise("not", value) };
      }
    }
    const args = term.args.map((arg, i) => this.write(arg, scope, this.#isTyped(term, i)));
    const texts = args.map(({ text }) => text);
    const text = this.#otherSpelling(term, texts, scope) ?? ROW_OPERATORS[term.name].sql(...texts);
    return { text, value: this.#value(term, args.map(({ value }) => value)) };
  }

  /** In `a = NULL` and `COALESCE(NULL, a)`, the other operand gives the NULL its type. */
  #isTyped({ name, args }: SortedTerm, place: number): boolean {
    if (name === "if") return place > 0 && !isNull(args[3 - place]);
    return args.length > 1 && args.filter(isNull).length === 1 && (place > 0 || name !== "nullif");
  }

  #variable(term: SortedTerm, scope: Scope): Written {
    const column = scope.own(term) ?? (term.sort === "Num" ? scope.any(term.name) : undefined);
    if (column) return { text: column.text, value: valueOfColumn(column) };
    const { choices } = this.around;
    const name = choices.pick(`test of ${term.name}`, TESTS);
    const [x, y] = [1, 2].map((i) => variable(`${term.name} ${i}`, "Num"));
    const isOnColumns = choices.random(`${term.name} has two`) < (scope.sides[1] ? 0.85 : 0.25);
    const operands = name === "is-null" ? [x] : [x, isOnColumns ? y : call("1", "Num")];
    return this.write(call(name, "Truth", ...operands), scope);
  }

  #value({ name, args: terms }: SortedTerm, args: Expression[]): Expression {
    const value = rowwise(name, ...args);
    if (!DIVISIONS.includes(name)) return value;
    this.hasOpenDivisor ||= !/^-?[1-9]/.test(terms[1].name);
    this.hasZeroDivisor ||= PROBE_ROWS.every((row) => {
      const divisor = attempt(() => args[1].at(row, "PostgreSQL"));
      return divisor === ERROR || divisor === null || String(divisor) === "0";
    });
    if (name === "%" || this.around.dialect.quotient) return value;
    // A division that leaves a remainder counts as an error, so that the rows that have one are not sent.
    const remainder = rowwise("%", ...args);
    const at: Expression["at"] = (row, engine) =>
      ["0", "null"].includes(String(remainder.at(row, engine)))
        ? value.at(row, engine)
        : raiseError();
    return { ...value, at, text: () => value.text() };
  }

  #subquery({ name, args }: SortedTerm, scope: Scope, not: string): Written {
    const { choices, select, asSubquery } = this.around;
    const evaluated = (...values: unknown[]) => {
      const value = SUBQUERIES[name].evaluate!(...values);
      return typeof value === "object" ? value as Expression : noQuery();
    };
    if (name === "exists") {
      const rows = select(args[0]);
      return { text: `(${not}EXISTS (${textOf(rows)}))`, value: evaluated(rows.plan) };
    }
    const sought = this.write(args[0], scope);
    const whole = select(args[2]);
    // Another select list would change what DISTINCT compares, and could leave a query with no aggregate.
    const rows = whole.isCompound || whole.distinct || whole.group === ""
      ? asSubquery(whole)
      : whole;
    const item = this.write(args[1], new Scope([rows.columns], choices));
    const isRepeated = !hasFrom(rows, "offset") && !rows.order &&
      choices.spells("IN DISTINCT", 0.1);
    const list = `${isRepeated ? "DISTINCT " : ""}${bare(item.text)}`;
    return {
      text: `(${sought.text} ${not}IN (${textOf(rows, list)}))`,
      value: evaluated(sought.value, item.value, rows.plan),
    };
  }

  #otherSpelling(term: SortedTerm, texts: string[], scope: Scope): string | undefined {
    const { choices, dialect } = this.around;
    const { args: [first, second, third] } = term;
    const [a, b, c] = texts;
    switch (term.name) {
      case "/":
        return `(${a} ${dialect.quotient ?? "/"} ${b})`;
      case "not":
        return this.#negated(first, scope);
      case "or":
        return this.#list(term, scope, "");
      case "not-distinct":
        if (isTruthTest(term) && choices.spells("IS TRUE")) return `(${a} IS ${b})`;
        return dialect.notDistinct && `(${a} ${dialect.notDistinct} ${b})`;
      case "coalesce":
        if (!isCall(second, "coalesce") || !choices.spells("long COALESCE")) return undefined;
        return `COALESCE(${a}, ${b.slice("COALESCE(".length)}`;
      case "if": {
        const hasMoreArms = c.startsWith("CASE WHEN") && choices.spells("long CASE");
        if (hasMoreArms) return `CASE WHEN ${bare(a)} THEN ${b} ${c.slice("CASE ".length)}`;
        const hasNoElse = isNull(third) && !isNull(second) && choices.spells("no ELSE");
        const rest = `THEN ${b}${hasNoElse ? "" : ` ELSE ${c}`} END`;
        if (!isCall(first, "=") || !choices.spells("simple CASE")) {
          return `CASE WHEN ${bare(a)} ${rest}`;
        }
        const [x, y] = this.#textsOf(first.args, scope) ?? [];
        return x && `CASE ${x} WHEN ${y} ${rest}`;
      }
    }
  }

  /** `a IS NOT NULL` for `NOT (a IS NULL)`, and the like. */
  #negated(term: SortedTerm, scope: Scope): string | undefined {
    const { choices, dialect } = this.around;
    if (isCall(term, "or")) return this.#list(term, scope, "NOT ");
    if (!isCall(term, "is-null", "between", "not-distinct")) return undefined;
    const texts = this.#textsOf(term.args, scope);
    if (!texts || !choices.spells(`NOT ${term.name}`, 0.7)) return undefined;
    const [a, b, c] = texts;
    if (term.name === "is-null") return `(${a} IS NOT NULL)`;
    if (term.name === "between") return `(${a} NOT BETWEEN ${b} AND ${c})`;
    if (isTruthTest(term) && choices.spells("IS TRUE")) return `(${a} IS NOT ${b})`;
    return dialect.notDistinct ? undefined : `(${a} IS DISTINCT FROM ${b})`;
  }

  /** `a IN (1, b)` for `a = 1 OR a = b`. */
  #list(term: SortedTerm, scope: Scope, not: string): string | undefined {
    const armsOf = (one: SortedTerm): SortedTerm[] =>
      isCall(one, "or") ? one.args.flatMap(armsOf) : [one];
    const arms = armsOf(term);
    const isList = arms.every((arm) =>
      isCall(arm, "=") && keyOf(arm.args[0]) === keyOf(arms[0].args[0])
    );
    const texts = isList &&
      this.#textsOf([arms[0].args[0], ...arms.map(({ args }) => args[1])], scope);
    if (!texts || !this.around.choices.spells("IN list", 0.7)) return undefined;
    return `(${texts[0]} ${not}IN (${texts.slice(1).join(", ")}))`;
  }

  /** Writes terms a second time. Undefined if one has a subquery, which would then use up more columns. */
  #textsOf(terms: readonly SortedTerm[], scope: Scope): string[] | undefined {
    const hasSubquery = (term: SortedTerm): boolean =>
      isCall(term, "exists", "in") || term.args.some(hasSubquery);
    return terms.some(hasSubquery) ? undefined : terms.map((term) => this.write(term, scope).text);
  }
}

/** `(not-distinct p true)` is `p IS TRUE`. */
function isTruthTest({ args: [, { name, isVariable }] }: SortedTerm): boolean {
  return !isVariable && [true, false].map(showDatum).includes(name.toUpperCase());
}

/**
 * Plans as the SQL that a person would write, built from the tables up. The text and the rows that it may
 * return are made together, so a spelling may change both: a `sort` may be `DESC`, and a subquery forgets
 * its order. Nothing here works around an engine, as the printer of counterexamples in `sql/queries.ts` must.
 */

import { Scalar, type SortedTerm } from "../../engine/mod.ts";
import { constantOf, type Expression } from "../sql/expressions.ts";
import { type Aggregate, KINDS, PLAN_OPERATORS } from "../sql/plans.ts";
import { type Plan, tableOf } from "../sql/results.ts";
import { rowwise } from "../sql/row_operators.ts";
import { COLUMNS, NULL_ROW, type Row } from "../sql/rows.ts";
import { subterms } from "../sql/terms.ts";
import { type Choices, noQuery } from "./choices.ts";
import type { Dialect } from "./dialects.ts";
import { bare, call, ExpressionWriter, Scope, type Surroundings, variable } from "./expressions.ts";
import {
  type Column,
  datumAt,
  encoded,
  hasFrom,
  mapped,
  nameOf,
  type Part,
  type Select,
  setOf,
  textOf,
} from "./select.ts";
import { type Clause, INPUTS, type NamedTable, SPARE, type Table } from "./tables.ts";

/** Where NULL sorts if the query does not say. SQL leaves that to the engine. */
export type NullOrder = Record<"ASC" | "DESC", "FIRST" | "LAST">;

const number = (n: number) => constantOf(Scalar.of(n));
/** More than any number that a query computes. */
const HUGE = 2 ** 40;
/** A limit that no plan reaches, for engines that take no OFFSET without one. */
const NO_LIMIT = "LIMIT 1000";

function planned(name: string, ...args: unknown[]): Plan {
  return PLAN_OPERATORS[name].evaluate!(...args) ?? noQuery();
}

const folding = (f: (a: Scalar, b: Scalar) => Scalar) => (numbers: Scalar[]) =>
  numbers.length > 0 ? numbers.reduce(f) : null;

/** By their SQL, with `_` for a column. Each gets the numbers in that column, and the count of rows. */
const AGGREGATES: Record<string, (numbers: Scalar[], rows: number) => Scalar | number | null> = {
  "COUNT(*)": (_, rows) => rows,
  "COUNT(_)": (numbers) => numbers.length,
  "COUNT(DISTINCT _)": (numbers) => new Set(numbers.map(String)).size,
  "SUM(_)": folding((a, b) => a.add(b)),
  "MIN(_)": folding((a, b) => a.min(b)),
  "MAX(_)": folding((a, b) => a.max(b)),
};

/** Writes one query. */
export class QueryWriter implements Surroundings {
  /** The tables that it reads, by their keys. */
  readonly named = new Map<string, NamedTable>();
  readonly expressions = new ExpressionWriter(this);
  /** Whether the engine is free to choose where NULL sorts. */
  hasOpenOrder = false;
  /** For an expression: the plan that it stands in. */
  frame?: string;
  #places = 0;
  #aliases = 0;
  #qualifies = false;

  constructor(
    readonly choices: Choices,
    readonly dialect: Dialect,
    private tables: readonly Table[],
    private nullOrder: NullOrder,
  ) {}

  /** The whole query for a plan, or for an expression in one of the clauses. */
  query(term: SortedTerm, clause: Clause): Select {
    const tables = subterms(term).filter(({ isVariable, sort }) => isVariable && sort === "Plan");
    const isSelfJoin = new Set(tables.map(({ name }) => name)).size < tables.length;
    this.#qualifies = isSelfJoin || this.choices.spells("qualified names", 0.2);
    if (term.sort === "Plan") return this.select(term);
    if (term.sort !== "Num" && term.sort !== "Truth") noQuery();
    const [left, right] = INPUTS.map((key) => variable(key, "Plan"));
    this.frame = clause === "SELECT" ? "(project k r)" : "(filter p r)";
    if (clause === "SELECT") return this.#computed(term, this.select(left));
    const comparison = this.choices.pick("comparison", ["=", "=", "<", ">="]);
    const test = term.sort === "Truth"
      ? term
      : call(comparison, "Truth", term, variable(SPARE, "Num"));
    if (clause === "WHERE") return this.#filter(test, this.select(left));
    const kind = this.choices.pick("kind", ["inner", "left"]);
    this.frame = `(join ${kind} p l r)`;
    return this.#join(kind, test, left, right);
  }

  readonly select = (term: SortedTerm): Select => {
    if (term.isVariable) return this.#table(term.name);
    const [first, second, third, fourth] = term.args;
    switch (term.name) {
      case "filter":
        return this.#filter(first, this.#input(second));
      case "project":
        return this.#project(first, this.#input(second));
      case "join":
        return this.#join(first.name, second, third, fourth);
      case "distinct":
        return this.#distinct(this.#input(first));
      case "group":
        return this.#group(first, second, this.#input(third));
      case "sort":
        return this.#sort(first, this.#input(second));
      case "limit":
      case "offset":
        return this.#cut(term.name, first, this.#input(second));
      case "empty":
        return this.#empty(this.#input(first));
      default:
        return this.#compound(term.name, this.#input(first), this.#input(second));
    }
  };

  readonly asSubquery = (select: Select): Select => {
    const alias = `s${++this.#aliases}`;
    return {
      from: `(${textOf(select)}) AS ${alias}`,
      columns: select.columns.map((one) => ({ ...one, text: this.#reference(alias, nameOf(one)) })),
      plan: mapped(select.plan, select.plan.columns, (row) => row),
    };
  };

  /** An operand, which at times is a subquery though it need not be. */
  #input(term: SortedTerm): Select {
    const select = this.select(term);
    const isWrapped = !term.isVariable && this.choices.spells(`${term.name} as subquery`, 0.25);
    return isWrapped ? this.asSubquery(select) : select;
  }

  /** The SELECT itself if it has neither a part nor any later one, and else a SELECT from it. */
  #before(part: Part, select: Select): Select {
    return select.isCompound || hasFrom(select, part) ? this.asSubquery(select) : select;
  }

  #reference(source: string, column: string): string {
    return this.#qualifies ? `${source}.${column}` : column;
  }

  #newPlace(): number {
    return this.#places < COLUMNS.length ? this.#places++ : noQuery();
  }

  #scope(...sides: Select[]): Scope {
    return new Scope(sides.map(({ columns }) => columns), this.choices);
  }

  #table(key: string): Select {
    const table = this.tables.find((one) => one.key === key)!;
    const places = table.columns.map(() => this.#newPlace());
    const alias = this.named.has(key) ? `s${++this.#aliases}` : undefined;
    const { name, columns: declared } = this.named.getOrInsert(key, {
      name: `t${this.named.size + 1}`,
      columns: table.columns.map(({ type, isNotNull }, i) => (
        { name: COLUMNS[places[i]], type, nullable: !isNotNull }
      )),
      rows: table.rows,
    });
    const columns = table.columns.map(({ key, type }, i) => ({
      key: alias ? `${key} again` : key,
      place: places[i],
      text: this.#reference(alias ?? name, declared[i].name),
      isTruth: type === "BOOLEAN",
    }));
    const rows = table.rows.map((cells) =>
      NULL_ROW.toSpliced(places[0], cells.length, ...cells.map(encoded))
    );
    const from = alias ? `${name} AS ${alias}` : name;
    return { from, columns, plan: tableOf(setOf(columns), [rows]) };
  }

  /** The columns of a table, and then an expression. */
  #computed(term: SortedTerm, input: Select): Select {
    const { text, value } = this.expressions.write(term, this.#scope(input));
    const place = this.#newPlace();
    const column = { key: "(result)", place, text: bare(text), isTruth: term.sort === "Truth" };
    const columns = [...input.columns, column];
    const withResult = (row: Row) => row.with(place, encoded(value.at(row, "PostgreSQL")));
    return { ...input, columns, plan: mapped(input.plan, setOf(columns), withResult) };
  }

  #filter(test: SortedTerm, given: Select): Select {
    const input = this.#before("distinct", given);
    const { text, value } = this.expressions.write(test, this.#scope(input));
    return { ...withCondition(input, text), plan: planned("filter", value, input.plan) };
  }

  #empty(input: Select): Select {
    const [zero, one] = [call("0", "Num"), call("1", "Num")];
    const isComparison = this.choices.spells("1 = 0");
    return this.#filter(
      isComparison ? call("=", "Truth", one, zero) : call("false", "Truth"),
      input,
    );
  }

  /** What a variable for a set of columns stands for. It may be empty. */
  #some(set: SortedTerm, { columns }: Select): Column[] {
    if (!set.isVariable) noQuery();
    return columns.filter(({ key }) => this.choices.random(`${key} in ${set.name}`) < 0.4);
  }

  #project(set: SortedTerm, given: Select): Select {
    const input = given.isCompound || given.distinct ? this.asSubquery(given) : given;
    const some = this.#some(set, input);
    return narrowed(input, some.length > 0 ? some : input.columns.slice(-1));
  }

  #distinct(given: Select): Select {
    const input = this.#before("distinct", given);
    return { ...input, distinct: "DISTINCT", plan: planned("distinct", input.plan) };
  }

  #group(set: SortedTerm, { name }: SortedTerm, given: Select): Select {
    const input = this.#before("group", given);
    const keys = this.choices.random(`${set.name} is empty`) < 0.3 ? [] : this.#some(set, input);
    const argument = this.#scope(input).any(name);
    const [sql, apply] = this.choices.pick(`function ${name}`, Object.entries(AGGREGATES));
    const text = sql.replace("_", argument.text);
    const place = this.#newPlace();
    const of = (rows: readonly Row[]) => {
      const numbers = rows.map((row) => datumAt(row, argument)).filter((one) => one !== null);
      return encoded(apply(numbers as Scalar[], rows.length));
    };
    const aggregate: Aggregate = { reads: setOf([argument]), place, of, text: () => text };
    return {
      ...input,
      group: keys.map(({ text }) => text).join(", "),
      columns: [...keys, { key: name, place, text, isTruth: false }],
      plan: planned("group", setOf(keys), aggregate, input.plan),
    };
  }

  #sort(key: SortedTerm, given: Select): Select {
    // After DISTINCT or UNION, an ORDER BY can name only a column of the result.
    const isOpen = !hasFrom(given, "order") && key.isVariable;
    const input = isOpen ? given : this.#before("distinct", given);
    const { text, value } = this.expressions.write(key, this.#scope(input));
    // A constant would be taken for the number of a column.
    if (value.reads === 0) noQuery();
    const direction = this.choices.spells("DESC", 0.4) ? "DESC" : "ASC";
    const stated = (["FIRST", "LAST"] as const).find((end) =>
      this.choices.spells(`NULLS ${end}`, 0.15)
    );
    this.hasOpenOrder ||= !stated;
    const rank: Expression = rowwise(
      "coalesce",
      direction === "DESC" ? rowwise("neg", value) : value,
      number((stated ?? this.nullOrder[direction]) === "FIRST" ? -HUGE : HUGE),
    );
    const order = [bare(text), direction === "DESC" && direction, stated && `NULLS ${stated}`];
    const plan = planned("sort", rank, input.plan);
    return { ...input, order: order.filter(Boolean).join(" "), plan };
  }

  #cut(part: "limit" | "offset", { name: count }: SortedTerm, given: Select): Select {
    if (!/^\d+$/.test(count)) noQuery();
    const isOpen = given.limit === NO_LIMIT ? part === "limit" : !hasFrom(given, part);
    const input = isOpen ? given : this.asSubquery(given);
    const plan = planned(part, number(Number(count)), input.plan);
    if (part === "offset") {
      const limit = this.choices.spells("OFFSET alone", 0.4) ? undefined : NO_LIMIT;
      return { ...input, offset: `OFFSET ${count}`, limit, plan };
    }
    // The standard has no FETCH of 0 rows.
    const isFetch = count !== "0" && this.choices.spells("FETCH FIRST", 0.1);
    return { ...input, limit: isFetch ? `FETCH FIRST ${count} ROWS ONLY` : `LIMIT ${count}`, plan };
  }

  /** SQL matches the columns of the sides by position, so the wider side loses its last ones. */
  #compound(name: string, ...given: [Select, Select]): Select {
    const width = Math.min(...given.map(({ columns }) => columns.length));
    const [left, right] = given.map((side) => {
      const input = this.#before(side.columns.length > width ? "distinct" : "order", side);
      return narrowed(input, input.columns.slice(0, width));
    });
    const renamed = mapped(right.plan, left.plan.columns, (row) =>
      left.columns.reduce(
        (result, { place }, i) => result.with(place, row[right.columns[i].place]),
        NULL_ROW,
      ));
    const word = name.replace("-all", "").toUpperCase();
    const isOnSets = this.choices.spells(`${word} without ALL`, 0.35);
    const plan = isOnSets
      ? planned("distinct", planned(name, planned("distinct", left.plan), renamed))
      : planned(name, left.plan, renamed);
    return {
      from: `${textOf(left)} ${isOnSets ? word : `${word} ALL`} ${textOf(right)}`,
      isCompound: true,
      columns: left.columns.map((one) => ({ ...one, text: nameOf(one) })),
      plan,
    };
  }

  #join(kind: string, test: SortedTerm, ...terms: [SortedTerm, SortedTerm]): Select {
    if (!KINDS.some((one) => one === kind)) noQuery();
    if (kind === "full" && this.dialect.lacksFullJoin) noQuery();
    const isTest = kind === "semi" || kind === "anti";
    const [left, second] = terms.map((term) =>
      this.#before(isTest ? "group" : "where", this.#input(term))
    );
    const right = second.isJoin && !isTest ? this.asSubquery(second) : second;
    const { text, value } = this.expressions.write(test, this.#scope(left, right));
    const plan = planned("join", kind, value, left.plan, right.plan);
    if (isTest) {
      const matches = textOf(withCondition(right, text), "1");
      const not = kind === "anti" ? "NOT " : "";
      return { ...withCondition(left, `(${not}EXISTS (${matches}))`), plan };
    }
    const joined = { columns: [...left.columns, ...right.columns], plan, isJoin: true };
    if (kind === "inner" && text === "TRUE" && this.choices.spells("CROSS JOIN")) {
      return { ...joined, from: `${left.from} CROSS JOIN ${right.from}` };
    }
    if (kind === "inner" && this.choices.spells("comma join", 0.3)) {
      return withCondition({ ...joined, from: `${left.from}, ${right.from}` }, text);
    }
    const words = kind === "inner" ? "JOIN" : `${kind.toUpperCase()} JOIN`;
    return { ...joined, from: `${left.from} ${words} ${right.from} ON ${bare(text)}` };
  }
}

/** Adds to the WHERE, or after a GROUP BY to the HAVING. The plan stays as it is. */
function withCondition(select: Select, condition: string): Select {
  const part = select.group === undefined ? "where" : "having";
  const earlier = select[part];
  return { ...select, [part]: earlier ? `(${earlier}) AND ${condition}` : bare(condition) };
}

function narrowed(select: Select, columns: readonly Column[]): Select {
  return { ...select, columns, plan: planned("project", setOf(columns), select.plan) };
}

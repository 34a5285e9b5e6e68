/** Rules as an egglog program, with the rules that fold its constants. */

import { hasOnlyConsts } from "../../language/computed.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  isLeaf,
  isLiteralVariable,
  type Leaf,
  type Literal,
  type Variable,
} from "../../language/expr.ts";
import { freeNames, Instance, instancesOf } from "../../language/instances.ts";
import type { Mark } from "../../language/marks.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { allInputs, inputCount } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { directions, type Equation, pairUp, showEquation } from "../../language/terms/equations.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { isVariable, showTerm, variableName } from "../../language/terms/term.ts";
import { conjunctsOf } from "../../language/truth.ts";
import { ifSupported, Unsupported } from "../../smt/vector_reader.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Names } from "../names.ts";
import { constructorNames, egglogSortName } from "../vocabulary.ts";
import { inlined } from "./egglog_facts.ts";
import { type Computer, Literals, suffixOf } from "./egglog_literals.ts";
import { exportedMarks, type ExportGuard, exportGuards } from "./export_guards.ts";
import { equalities, type Export } from "./exports.ts";

/** Starts the comment that has a rule in our own text, above the commands that say it. */
export const RULE_COMMENT = "; rule: ";

/** An operator with at most so many inputs is folded by a rule for each. */
const MOST_ROWS = 32;

export function toEgglog(out: Export): string {
  const { rules, names, costs, givenName } = out;
  const writer = new EgglogWriter(rules.domain, names);
  const blocks = pairUp(rules).flatMap((equation) => {
    const name = givenName(equation.rule);
    const commands = writer.commands(equation, out);
    return [
      `${RULE_COMMENT}${showEquation(equation)}${name ? `  # name: ${name}` : ""}`,
      ...commands,
    ];
  });
  const bare = [...rules].filter(({ lhs, consts }) => isVariable(lhs) && consts.length === 0)
    .flatMap((rule) => instancesOf(rules.domain, rule)).map(({ takes }) => takes[0]);
  const { commands: folding, unfolded } = writer.folding();
  const marking = writer.marking();
  const lines = [
    writer.datatypes(costs),
    ...unfolded.length > 0
      ? [
        `; egglog has no primitives for these, so they are not folded here: ${
          unfolded.map(showTerm).join(" ")
        }`,
      ]
      : [],
    ...folding.length > 0 ? ["; Constant folding.", ...folding] : [],
    ...marking.length > 0 ? [...markingNotes(rules.domain), ...marking] : [],
    ...[...new Set(bare)].flatMap((sort) => writer.universe(sort)),
    ...writer.asking.length > 0
      ? ['; A ":when" only looks terms up, so these add the terms of conditions.', ...writer.asking]
      : [],
    ...blocks,
  ];
  // egglog refuses a rule that it has already.
  return `${distinctBy(lines, (line) => line.startsWith(";") ? {} : line).join("\n")}\n`;
}

function markingNotes(domain: Domain): string[] {
  const names = exportedMarks(domain).map(({ name }) => name);
  return [
    `; Some rules are equalities only on terms with a mark: ${
      names.join(" ")
    }. These rules spread the marks.`,
    ...names.includes("has-value")
      ? ["; Say (has-value $term) of your starting term, so that more rules fire on it."]
      : [],
    "; (run 5) spreads them a step at a time, and (run-schedule (repeat 5 (saturate marks) (run))) at once.",
  ];
}

/** Whether egglog can compute what a rule computes. */
export function fitsEgglog(domain: Domain, rule: Rule): boolean {
  const writer = domain.once(plainWriter);
  return ifSupported(() => writer.commands({ rule, bidirectional: false })) !== undefined;
}

const relationOf = ({ name }: Mark, sort: Sort) => `${name.replace(/\W/g, "-")}${suffixOf(sort)}`;

const plainWriter = (domain: Domain) => new EgglogWriter(domain);

/** A constructor's name and then its arguments' sorts, and what it costs. */
interface Constructor {
  words: string[];
  cost?: number;
}

export class EgglogWriter {
  /** The rules that add the terms of the conditions so far. */
  readonly asking: string[] = [];
  readonly #words: Map<NamedOperator, string>;
  readonly #literals: Literals;

  /**
   * An export is read back by writing it again and comparing, and releases up to 0.4.0 wrote theirs
   * without guards.
   */
  constructor(private domain: Domain, names?: Names, private options = { guarded: true }) {
    this.#words = constructorNames(domain, names);
    this.#literals = new Literals(domain);
  }

  #sortName(sort: Sort): string {
    return this.domain.spec.sorts ? egglogSortName(sort) : "E";
  }

  /** The constructors of a sort's literals and variables. */
  #atomConstructors(sort: Sort, costs?: Costs): Constructor[] {
    const [end, kind] = [suffixOf(sort), this.#literals.kind(sort)];
    return [
      // Extraction should give a truth value's name, and not the number that it is computed as.
      {
        words: [`Num${end}`, "i64"],
        cost: kind === "code" ? (costs?.literal ?? 1) + 1 : costs?.literal,
      },
      { words: [`Lit${end}`, "String"], cost: costs?.literal },
      ...kind === "fraction" ? [{ words: [`Rat${end}`, "BigRat"], cost: costs?.literal }] : [],
      { words: [`Var${end}`, "String"], cost: costs?.variable },
    ];
  }

  #constructors(sort: Sort, costs?: Costs): Constructor[] {
    return [
      ...this.#atomConstructors(sort, costs),
      ...[...this.#words].filter(([{ gives }]) => gives === sort).map((
        [{ name, takes }, word],
      ) => ({
        words: [word, ...takes.map((own) => this.#sortName(own))],
        cost: costs?.ofOperator(name),
      })),
    ];
  }

  datatypes(costs?: Costs): string {
    const { sorts } = this.domain;
    const variants = (sort: Sort, indent: string) =>
      this.#sortName(sort) + this.#constructors(sort, costs)
        .map(({ words, cost = 1 }) =>
          `\n${indent}(${words.join(" ")}${cost === 1 ? "" : ` :cost ${cost}`})`
        ).join("");
    return sorts.length === 1
      ? `(datatype ${variants(sorts[0], "  ")})`
      : `(datatype*${sorts.map((sort) => `\n  (${variants(sort, "    ")})`).join("")})`;
  }

  universe(sort: Sort): string[] {
    const relation = `universe${suffixOf(sort)}`;
    return [
      "; A bare variable as a left side needs a relation that holds every term.",
      `(relation ${relation} (${this.#sortName(sort)}))`,
      ...this.#constructors(sort).map(({ words: [name, ...takes] }) =>
        `(rule ((= term (${
          [name, ...takes.map((_, i) => variableName(i))].join(" ")
        }))) ((${relation} term)))`
      ),
    ];
  }

  /** The relations of the domain's marks, and the rules that spread them. */
  marking(): string[] {
    const { domain } = this;
    const marks = exportedMarks(domain);
    const relations = marks.flatMap((mark) =>
      mark.sorts.map((sort) => `(relation ${relationOf(mark, sort)} (${this.#sortName(sort)}))`)
    );
    const rules = marks.flatMap((mark) => [
      ...mark.sorts.flatMap((sort) =>
        this.#atomConstructors(sort).map(({ words: [word] }) =>
          `((= term (${word} a))) ((${relationOf(mark, sort)} term))`
        )
      ),
      ...[...this.#words].flatMap(([operator, word]) => {
        const { takes, gives } = operator;
        if (!mark.sorts.includes(gives)) return [];
        const node = `(= term (${[word, ...takes.map((_, i) => variableName(i))].join(" ")}))`;
        const own = `(${relationOf(mark, gives)} term)`;
        const ofArgument = (i: number) => `(${relationOf(mark, takes[i])} ${variableName(i)})`;
        const [up, down] = [mark.up(operator), mark.down(operator)];
        return [
          ...up ? [`(${[node, ...up.map(ofArgument)].join(" ")}) (${own})`] : [],
          ...down.length > 0 ? [`(${node} ${own}) (${down.map(ofArgument).join(" ")})`] : [],
        ];
      }),
    ]);
    return marks.length === 0 ? [] : [
      ...relations,
      ...rules.map((rule) => `(rule ${rule})`),
      "(ruleset marks)",
      ...rules.map((rule) => `(rule ${rule} :ruleset marks)`),
    ];
  }

  /** Call this after `commands`. The commands that fold constants, and the operators that they should fold and cannot. */
  folding(): { commands: string[]; unfolded: string[] } {
    const { domain } = this;
    const folded = domain.operators.filter(({ folds, arity }) => arity > 0 && folds);
    const each = folded.map((operator) => ({
      name: operator.name,
      commands: ifSupported(() => this.#fold(operator)),
    }));
    return {
      commands: [...this.#literals.bridges(), ...each.flatMap(({ commands }) => commands ?? [])],
      unfolded: [...new Set(each.filter(({ commands }) => !commands).map(({ name }) => name))],
    };
  }

  #fold(operator: NamedOperator): string[] {
    const { domain } = this;
    const { takes, gives } = operator;
    if (inputCount(takes) <= MOST_ROWS) {
      return [...allInputs(takes)].flatMap((input) => {
        const [rhs, ...args] = [apply(operator, [...input]), ...input].map((value, i) =>
          domain.literalOf(value, takes[i - 1] ?? gives)
        );
        if (rhs === undefined || args.includes(undefined)) return [];
        return [this.#command(new Instance(applied(operator, args as Literal[]), rhs))];
      });
    }
    const variables = takes.map((sort, i) => domain.fresh(i, sort, true));
    const lhs = applied(operator, variables);
    const direct = ifSupported(() => this.#command(new Instance(lhs, lhs)));
    if (direct) return [direct];
    if (gives !== domain.truthSort || gives.spec.values?.length !== 2) throw new Unsupported();
    // A comparison of fractions is a fact in egglog, and no value, so each result has a rule.
    return gives.spec.values.map((value) => {
      const nameOf = (variable: Variable) => variableName(variables.indexOf(variable));
      const computer = this.#literals.computer(nameOf);
      computer.require(lhs, gives.isTrue(value));
      return `(rewrite ${this.#show(lhs, nameOf)} ${
        this.#literals.term(domain.literalOf(value, gives)!)
      } :when (${computer.facts.join(" ")}))`;
    });
  }

  commands(equation: Equation, out?: Export): string[] {
    const { rule, bidirectional } = equation;
    const isPlain = rule.condition === undefined && rule.consts.length === 0;
    const guardsOf = (instance: Instance) =>
      this.options.guarded ? exportGuards(this.domain, instance) : [];
    const lookedUp = ({ condition }: Instance) =>
      conjunctsOf(this.domain, condition).filter((conjunct) => !hasOnlyConsts(conjunct));
    const isUnguarded = (one: Rule) =>
      instancesOf(this.domain, one).every((instance) => guardsOf(instance).length === 0);
    const both = bidirectional && isPlain && !isVariable(rule.lhs) && !isVariable(rule.rhs) &&
      directions(equation).every(isUnguarded);
    return (both ? [rule] : directions(equation)).flatMap((one) =>
      instancesOf(this.domain, one).map((instance) =>
        this.#command(
          instance,
          equalities(this.domain, lookedUp(instance), out?.refusal.bind(out, one)),
          both ? [] : guardsOf(instance),
          both,
        )
      )
    );
  }

  /** With a `computer`, computed subterms are written as their literals. */
  #show(term: Expr, nameOf: (variable: Variable) => string, computer?: Computer): string {
    if (term.kind === "variable") {
      return isLiteralVariable(term)
        ? this.#literals.holding(term.sort, nameOf(term))
        : nameOf(term);
    }
    if (isLeaf(term)) {
      return term.kind === "named"
        ? `(${this.#words.get(term.definition)})`
        : this.#literals.term(term);
    }
    if (computer && hasOnlyConsts(term)) return computer.literal(term);
    const args = term.args.map((arg) => this.#show(arg, nameOf, computer));
    return `(${this.#words.get(term.operator)} ${args.join(" ")})`;
  }

  #command(
    instance: Instance,
    equal: [Expr, Leaf][] = [],
    guards: ExportGuard[] = [],
    both = false,
  ): string {
    const { domain } = this;
    const { variables } = instance;
    const plain = freeNames(domain, variables.length);
    const nameOf = (variable: Variable) => plain[variables.indexOf(variable)];
    const computer = this.#literals.computer(nameOf);
    const lhs = this.#show(instance.lhs, nameOf);
    const isBare = instance.lhs.kind === "variable" && !isLiteralVariable(instance.lhs);
    const matched = isBare ? `(universe${suffixOf(instance.takes[0])} ${lhs})` : `(= term ${lhs})`;

    const tests = conjunctsOf(domain, instance.condition).filter(hasOnlyConsts);
    for (const test of tests) computer.require(test);
    const pairs = equal.map((pair) => pair.map((side) => this.#show(side, nameOf, computer)));
    const guarding = guards.map(({ mark, term }, i) => {
      const shown = term === instance.lhs ? lhs : this.#show(term, nameOf, computer);
      return mark ? `(${relationOf(mark, term.sort)} ${shown})` : `(= found${i} ${shown})`;
    });
    if (pairs.length > 0) {
      const terms = [...new Set(pairs.flat())].filter((term) => term[0] === "(");
      this.asking.push(
        `(rule (${[matched, ...computer.facts, ...guarding].join(" ")}) (${terms.join(" ")}))`,
      );
    }
    const rhs = this.#show(instance.rhs, nameOf, computer);
    const facts = inlined([
      ...new Set(computer.facts),
      ...pairs.map(([conjunct, constant]) => `(= ${conjunct} ${constant})`),
      ...guarding,
    ], rhs);
    if (isBare) return `(rule (${[matched, ...facts].join(" ")}) ((union ${lhs} ${rhs})))`;
    return `(${both ? "bi" : ""}rewrite ${lhs} ${rhs}${
      facts.length > 0 ? ` :when (${facts.join(" ")})` : ""
    })`;
  }
}

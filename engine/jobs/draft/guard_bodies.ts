/**
 * The evidence of a guard's body. This one says that `?a` is a literal above 0:
 *
 *     fn big(var: &str) -> impl Fn(&mut EGraph, Id, &Subst) -> bool {
 *         let var = var.parse().unwrap();
 *         move |egraph, _, subst| egraph[subst[var]].data.map_or(false, |n| n > 0)
 *     }
 *
 * The body is evaluated to a term of concepts. A variable, its e-class and that class's constant all
 * evaluate to `?a`. If any part is not understood, the guard gets no meaning from its body.
 */

import {
  flat,
  functionsIn,
  indexOf,
  isWord,
  showTokens,
  splitAt,
  type Tokens,
} from "../../formats/readers/rust_syntax.ts";
import { bare, numberOf } from "../../formats/readers/rust_values.ts";
import { isVariable, mapAtoms, type Term, variablesOf } from "../../language/terms/term.ts";
import { parametersFor, partsOf, SHAPE } from "./concepts.ts";
import { LITERAL_NAME, VALUE_TYPE } from "./language.ts";
import type { RustFile } from "./rust_language.ts";
import { conceptsOf, conditionNamed } from "./words.ts";

type Variables = ReadonlyMap<string, Term | undefined>;

/** Rust's operators, from the loosest to the tightest. */
const OPERATORS = ["||", "&&", "== != < <= > >=", "|", "^", "&", "+ -", "* / %"];

/** An e-class's constant, if it has one. */
const CONSTANT = /\.data(\.(const\w*|val|value|num))?(\.(as_ref|clone)\(\))?$/;

export class GuardBodies {
  readonly #functions: Map<string, { parameters: Tokens[]; body: Tokens }[]>;
  /** Whether a class's `data` is its constant, and not, say, its width. */
  readonly #isDataConstant: boolean;

  constructor(files: readonly RustFile[]) {
    this.#isDataConstant = files.some(({ source }) => /type Data = Option</.test(source.text)) ||
      !files.some(({ source }) => /type Data\b/.test(source.text));
    const functions = files.flatMap(({ tokens }) => functionsIn(tokens));
    this.#functions = Map.groupBy(functions, ({ name }) => name);
  }

  #functionOf(name: string): { parameters: Tokens[]; body: Tokens } | undefined {
    const [own, ...others] = this.#functions.get(name.replace(/^.*::/, "")) ?? [];
    return others.length === 0 ? own : undefined;
  }

  has(name: string): boolean {
    return this.#functions.has(name.replace(/^.*::/, ""));
  }

  /** Whether the guard's one parameter is a list, as in `all_positive(&["?a", "?b"])`. */
  takesList(name: string): boolean {
    const [only, ...more] = this.#functionOf(name)?.parameters ?? [];
    return only !== undefined && more.length === 0 && /\[|Vec</.test(showTokens(only));
  }

  /** A condition on `?a`, `?b` and so on. */
  conditionOf(name: string, arity: number): Term | undefined {
    const own = this.#functionOf(name);
    if (own?.parameters.length !== arity) return undefined;
    const variables = parametersFor(arity);
    const condition = this.#block(
      own.body,
      new Map(own.parameters.map(([first], i) => [first?.text, variables[i]])),
    );
    if (condition === undefined) return undefined;
    // `subst[a] != subst[b]` compares e-classes. Only a literal has a value that a guard can see.
    const { consts, tests } = partsOf(condition);
    const isNumber = (variable: string) =>
      VALUE_TYPE.test(own.parameters[variables.indexOf(variable)].at(-1)!.text);
    return variablesOf(tests).every((one) => consts.has(one) || isNumber(one))
      ? condition
      : undefined;
  }

  #block(tokens: Tokens, variables: Variables): Term | undefined {
    const end = indexOf(tokens, 0, ";");
    if (tokens[0]?.text === "let") {
      const equals = indexOf(tokens, 0, "=");
      if (!isWord(tokens[1]) || tokens[1].text === "mut" || tokens[2]?.inside) return undefined;
      const value = this.#value(tokens.slice(equals + 1, end), variables);
      return this.#block(tokens.slice(end + 1), new Map(variables).set(tokens[1].text, value));
    }
    const brace = indexOf(tokens, 0, "{");
    if (
      tokens[0]?.text === "if" && /^return false;?$/.test(showTokens(tokens[brace]?.inside ?? []))
    ) {
      const test = this.#value(tokens.slice(1, brace), variables);
      const isElse = tokens[brace + 1]?.text === "else";
      return both(negated(test), this.#block(tokens.slice(brace + (isElse ? 2 : 1)), variables));
    }
    if (end < tokens.length - 1) return undefined;
    return this.#value(tokens.slice(tokens[0]?.text === "return" ? 1 : 0, end), variables);
  }

  #value(given: Tokens, variables: Variables): Term | undefined {
    const tokens = bare(given);
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) return undefined;
    const value = (part: Tokens) => this.#value(part, variables);
    if (tokens.length === 1 && first.text === "{") return this.#block(first.inside!, variables);
    if (/^(move|\|)$/.test(first.text)) return value(closureOf(tokens).body);
    if (/^(if|match)$/.test(first.text)) return this.#whereConstant(tokens, variables);
    const literal = numberOf(tokens) ?? /^(true|false)$/.exec(showTokens(tokens))?.[0];
    if (literal) return literal;

    for (const signs of OPERATORS) {
      const at = tokens.findLastIndex(({ text }, i) =>
        signs.split(" ").includes(text) && /^[\w([?]/.test(tokens[i - 1]?.text ?? "")
      );
      if (at < 0) continue;
      const [sign, left, right] = [tokens[at].text, tokens.slice(0, at), tokens.slice(at + 1)];
      if (sign === "==" && right[0]?.text === "Some" && right.length === 2) {
        const [own, number] = [this.#constant(left, variables), value(right[1].inside!)];
        return own && number && both(["const", own], ["eq", own, number]);
      }
      const [a, b] = [value(left), value(right)];
      if (sign === "||" && [a, b].includes(SHAPE)) return SHAPE;
      return sign === "&&" ? both(a, b) : a && b && [conceptsOf(sign, 2)[0], a, b];
    }
    if (first.text === "*") return value(tokens.slice(1));
    if (first.text === "!") return negated(value(tokens.slice(1)));
    if (tokens.length === 1) return variables.get(first.text);
    if (last.text === "[") return isSubject(value(last.inside!));
    if (last.text !== "(") return this.#constant(tokens, variables);
    const args = splitAt(last.inside!, ",");
    if (tokens.at(-3)?.text === ".") {
      return this.#method(tokens.slice(0, -3), tokens.at(-2)!.text, args, variables);
    }
    const name = tokens.at(-2)!.text;
    const values = args.filter((arg) => !/^&?(eg|egraph|subst)$/.test(showTokens(arg))).map(value);
    if (!values.every((one) => one !== undefined)) return undefined;
    // `Math::Num(0)` is a literal, and any other call is of a helper such as `is_const(egraph, x)`.
    if (/^\p{Lu}/u.test(name)) {
      return LITERAL_NAME.test(name) && values.length === 1 ? values[0] : undefined;
    }
    if (/^get_const(ant)?$/.test(name) && values.length === 1) return values[0];
    if (conceptsOf(name, values.length).includes("popcnt")) return ["popcnt", ...values];
    // The project's own `is_pos(n)` may test anything.
    if (this.has(name) && !/^(is_const(ant)?|const_eq)$/.test(name)) return undefined;
    return substituted(conditionNamed(name, values.length), values);
  }

  #method(subject: Tokens, name: string, args: Tokens[], variables: Variables): Term | undefined {
    const constant = this.#constant(subject, variables);
    if (constant) {
      if (name === "is_some") return ["const", constant];
      const isTest = name === "is_some_and" ||
        (name === "map_or" && showTokens(args[0]) === "false");
      if (!isTest) return undefined;
      const { parameters, body } = closureOf(args.at(-1)!);
      return this.#given(constant, parameters, body, variables);
    }
    const nodes = subject.findLastIndex(({ text }) => /^(nodes|iter)$/.test(text));
    if (/\.(nodes|iter\(\))$/.test(showTokens(subject)) && args.length === 1) {
      const start = subject[nodes - 2]?.text === "nodes" ? nodes - 3 : nodes - 1;
      const own = isSubject(this.#value(subject.slice(0, start), variables));
      return own && this.#hasNode(own, name, args[0], variables);
    }
    const own = args.length === 0 && this.#value(subject, variables);
    if (own && name === "count_ones") return ["popcnt", own];
    return own && name.startsWith("is_") && !this.has(name)
      ? substituted(conditionNamed(name, 1), [own])
      : undefined;
  }

  /** `.contains(&Math::Num(0))`, and `.any(|n| matches!(n, Math::Num(k) if *k > 0))`. */
  #hasNode(own: Term, method: string, arg: Tokens, variables: Variables): Term | undefined {
    if (method === "contains") {
      const literal = this.#value(arg, variables);
      return literal && both(["const", own], ["eq", own, literal]);
    }
    const test = bare(closureOf(arg).body);
    if (method !== "any" || test.length !== 3 || test[0].text !== "matches") return undefined;
    const [pattern = [], condition] = splitAt(splitAt(test[2].inside ?? [], ",")[1] ?? [], "if");
    // A variable or a vector may have any value.
    const isShape = /^((\w+::)*\w+\((_|\.\.)\)\|?)+$/.test(showTokens(pattern)) &&
      /\b(Sym(bol)?|Var|Vec)\(/.test(showTokens(pattern));
    if (isShape && !condition) return SHAPE;
    const [, variant, inner] = /^(?:\w+::)*(\w+)\(([\w.-]+)\)$/.exec(showTokens(pattern)) ?? [];
    if (!variant || !LITERAL_NAME.test(variant)) return undefined;
    const number = numberOf(pattern.at(-1)!.inside!) ?? /^(true|false)$/.exec(inner)?.[0];
    if (number) return condition ? undefined : both(["const", own], ["eq", own, number]);
    return condition
      ? this.#given(own, pattern.at(-1)!.inside!, condition, variables)
      : ["const", own];
  }

  /** `if let Some(n) = CONSTANT { TEST } else { false }`, or the same as a `match`. */
  #whereConstant(tokens: Tokens, variables: Variables): Term | undefined {
    const brace = indexOf(tokens, 0, "{");
    const isIf = showTokens(tokens.slice(0, 3)) === "if let Some";
    const arms = splitAt(tokens[brace]?.inside ?? [], ",");
    const [some = [], test = []] = isIf
      ? [tokens.slice(2, 4), tokens.slice(brace, brace + 1)]
      : splitAt(arms[0] ?? [], "=>");
    const rest = isIf ? showTokens(tokens.slice(brace + 1)) : arms.slice(1).map(showTokens).join();
    const constant = this.#constant(tokens.slice(isIf ? 5 : 1, brace), variables);
    if (!constant || some.length !== 2 || !/^(else\{false\}|(_|None)=>false)$/.test(rest)) {
      return undefined;
    }
    return this.#given(constant, some[1].inside ?? [], test, variables);
  }

  /** That `own` is a literal, and `test` holds with the first name in `pattern` standing for it. */
  #given(own: Term, pattern: Tokens, test: Tokens, variables: Variables): Term | undefined {
    if (numberOf(pattern)) return undefined;
    const name = flat(pattern).find((token) => isWord(token) && token.text !== "ref")?.text ?? "";
    return both(["const", own], this.#value(test, new Map(variables).set(name, own)));
  }

  /** The variable whose constant an expression such as `egraph[subst[v]].data` is. */
  #constant(given: Tokens, variables: Variables): Term | undefined {
    const tokens = bare(given);
    const found = CONSTANT.exec(showTokens(tokens));
    if (!found || !(found[1] || this.#isDataConstant)) return undefined;
    const end = tokens.findLastIndex(({ text }) => text === "data") - 1;
    return isSubject(this.#value(tokens.slice(0, end), variables));
  }
}

function closureOf(tokens: Tokens): { parameters: Tokens; body: Tokens } {
  const start = indexOf(tokens, 0, "|") + 1;
  const end = indexOf(tokens, start, "|");
  return { parameters: tokens.slice(start, end), body: tokens.slice(end + 1) };
}

const isSubject = (term?: Term) => term !== undefined && isVariable(term) ? term : undefined;
const negated = (term?: Term) =>
  term?.[0] === "not" ? term[1] : term === SHAPE ? term : term && ["not", term];
const both = (a?: Term, b?: Term) => b === "true" ? a : a && b && ["and", a, b];

function substituted(condition: Term | undefined, values: Term[]): Term | undefined {
  const parameters = parametersFor(values.length);
  return condition && mapAtoms(condition, (atom) => values[parameters.indexOf(atom)] ?? atom);
}

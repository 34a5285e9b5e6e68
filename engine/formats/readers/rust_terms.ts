/** Rust expressions as the parts of a rule: its sides, its guards, and their arguments. */

import { Reader, type Syntax, syntaxOf, termOf } from "../../language/terms/syntax.ts";
import { variableName } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Guard, type NotJudged, notJudged } from "./draft.ts";
import { builtBy } from "./rust_appliers.ts";
import { fieldsOf } from "./rust_items.ts";
import type { Resolved, Resolver } from "./rust_names.ts";
import type { Binding } from "./rust_scopes.ts";
import { flat, isWord, showTokens, splitAt } from "./rust_syntax.ts";
import { bare, listOf, numberOf, stringOf } from "./rust_values.ts";

export interface Call {
  /** The whole path, after `use`; of a method, only the name. */
  name: string;
  binding: Binding;
  args: Resolved[][];
  /** For a struct, the names of its arguments. */
  fields?: string[];
}

/** The parts of `f(…)`, `a::f(…)`, `self.f(…)`, `S { … }` or a bare path. */
export function callOf(tokens: readonly Resolved[]): Call | undefined {
  const group = /^[({]$/.test(tokens.at(-1)?.text ?? "") ? tokens.at(-1) : undefined;
  const callee = group ? tokens.slice(0, -1) : tokens;
  const path = callee.length === 1 ? bare(callee) : callee;
  const isPath = path.every((token, i) => i % 2 === 0 ? isWord(token) : token.text === ".");
  const binding = path.at(-1)?.binding;
  // The 3 of `above::<3>` is an argument that no line of a names file can take.
  if (!isPath || !binding || /[<, -](\d|\{|true\b|false\b)/.test(path.at(-1)!.text)) {
    return undefined;
  }
  const fields = group?.text === "{" ? fieldsOf(group) : undefined;
  const args = splitAt(group?.inside ?? [], ",")
    .map((arg) => fields && arg[1]?.text === ":" ? arg.slice(2) : arg);
  return { name: binding.path.join("::"), binding, args, fields };
}

/** Whether a name is a variable or a constant of this file, whose value is not known. */
function isUnknown({ function: own, fields, isForeign }: Binding): boolean {
  return !own && !fields && !isForeign;
}

const CONNECTIVES: Record<string, string> = {
  "&&": "and",
  all: "and",
  "||": "or",
  any: "or",
  "!": "not",
};

/** A function `and` is taken to be that connective, unless its body is in the file and has none or another. */
function isConnective({ binding: { function: own, path } }: Call): boolean {
  if (!own) return true;
  const used = flat([own.body])
    .filter(({ text }, i, all) => Object.hasOwn(CONNECTIVES, text) && !all[i - 1]?.macro);
  return used.length > 0 && used.every(({ text }) => CONNECTIVES[text] === path.at(-1));
}

/** Characters that look blank, and that egg takes as part of a name. */
const FALSE_BLANK = /(?![ \t\r\n])[\s\u0085\u200b-\u200f\u2060]/;

export class RustTerms {
  /** Blemishes in the patterns that have been read. */
  readonly warnings: InputError[] = [];
  /** The fields of each struct that the file does not declare, in the order of its first use. */
  readonly #fields = new Map<string, string[]>();

  constructor(private source: Source, private names: Names, private resolver: Resolver) {}

  /** `place` is where its rule is. */
  side(tokens: readonly Resolved[], place: number): Syntax {
    const own = this.#followed(tokens);
    const [string, call] = [stringOf(own), callOf(own)];
    if (string) return this.#pattern(string, place);
    if (call && isUnknown(call.binding)) throw this.#unknown(call, place);
    if (call && this.names.defines(call.name)) return this.argument(own, place);
    const built = call && this.#builtBy(call, place);
    if (built) return built;
    const advice = call?.args.length
      ? `; if a term says the same, add the line "${call.binding.path.slice(-2).join("::")}(${
        call.args.map((_, i) => `?${variableName(i)}`).join(", ")
      }) = TERM" to a --names file`.replace(/"[a-z]\w*::/, '"')
      : "";
    throw notJudged(
      this.source,
      place,
      `a side of it is Rust code, and no pattern in quotes${advice}`,
    );
  }

  /** The term that one of the file's own appliers adds to the e-graph. */
  #builtBy({ binding, args, fields }: Call, place: number): Syntax | undefined {
    const applyOne = binding.fields && this.resolver.items.applyOneOf(binding.path.at(-1)!);
    if (!applyOne || (fields && fields.length !== args.length)) return undefined;
    return builtBy({
      applyOne,
      offset: place,
      fields: new Map(args.map((arg, i) => [fields?.[i] ?? `${i}`, this.argument(arg, place)])),
      checkFields: (name, fields) =>
        this.#checkFields({ name, fields, binding: { path: [name] }, args: [] }, place),
    });
  }

  #unknown({ name }: Call, place: number): NotJudged {
    return notJudged(
      this.source,
      place,
      `it uses ${name}, which is not known to have one value: a loop, a pattern, a caller, #[cfg] or other code decides that`,
    );
  }

  /** The patterns and calls among a rule's tokens, by which a names file can set it aside. */
  partsOf(tokens: readonly Resolved[], offset: number): Syntax[] {
    const all: Resolved[] = flat(tokens);
    // A rule that is only named "load" does not use that operator.
    const strings = all.filter(({ string }) => string)
      .filter(({ string }, i) => i > 0 || string!.value.includes("("));
    const patterns = strings.map((token) => attempt(() => this.#pattern(token, offset)))
      .filter((found): found is Syntax => !(found instanceof InputError));
    this.warnings.length = 0;
    const calls = all.filter(({ binding, string }, i) => binding && !string && all[i + 1]?.inside)
      .map(({ binding }) => syntaxOf([binding!.path.join("::")], offset));
    return [...patterns, ...calls];
  }

  /** An expression, without the file's own functions that only parse their one argument. */
  #followed(tokens: readonly Resolved[]): Resolved[] {
    const own = bare(tokens);
    const call = callOf(own);
    const helper = call?.args.length === 1 ? call.binding.function : undefined;
    if (helper?.parameters.length !== 1) return own;
    const marker = { text: '""', offset: 0, string: { value: "" } };
    const isPassing = stringOf(this.resolver.called(helper, [[marker]]))?.string === marker.string;
    return isPassing ? this.#followed(call!.args[0]) : own;
  }

  /** A struct's fields count as arguments, so they must always come in one order. */
  #checkFields({ name, binding, fields }: Call, place: number): void {
    const usual = fields && (binding.fields ?? this.#fields.getOrInsert(name, fields));
    if (usual && usual.join() !== fields.join()) {
      throw notJudged(this.source, place, `write the fields of ${name} as ${usual.join(", ")}`);
    }
  }

  #pattern({ string }: Resolved, place: number): Syntax {
    const { start, value: text } = string!;
    if (FALSE_BLANK.test(text)) {
      throw notJudged(this.source, place, "a pattern has an invisible character that is no space");
    }
    if (/\?\S*:/.test(text)) throw notJudged(this.source, place, `a variable has ":" in its name`);
    const read = (text: string) => {
      if (start !== undefined) return Reader.embedded(this.source, start, text, "egg");
      return syntaxOf(termOf(Reader.embedded(new Source(text), 0, text, "egg")), place);
    };
    const whole = attempt(() => read(text));
    if (!(whole instanceof InputError)) return whole;
    // egg stops reading at the end of the first term.
    let rest = text.trimEnd();
    for (let tries = 0; tries < 8 && rest.endsWith(")"); tries++) {
      rest = rest.slice(0, -1).trimEnd();
      const shorter = attempt(() => read(rest));
      if (shorter instanceof InputError) continue;
      const at = start === undefined ? place : start + text.indexOf(")", rest.length);
      this.warnings.push(
        this.source.error(at, `this ")" closes nothing; egg ignores it, and so does Enumo`),
      );
      return shorter;
    }
    throw notJudged(this.source, place, `its pattern "${text}" cannot be read: ${whole.reason}`);
  }

  /** Calls and paths, joined with `||`, `&&` and `!`, or by functions named `or`, `and` and `not`. */
  guard(given: readonly Resolved[], place: number, isNegated = false): Guard {
    const tokens = bare(given);
    const [branches, conjuncts] = ["||", "&&"].map((mark) => splitAt(tokens, mark));
    const each = (parts: Resolved[][]) => parts.map((part) => this.guard(part, place, isNegated));
    const isClosure = /^(move|\|\|?)$/.test(tokens[0]?.text ?? "|");
    if (branches.length > 1 && !isClosure) return { any: each(branches) };
    if (conjuncts.length > 1 && !isClosure) return { all: each(conjuncts) };
    if (tokens[0]?.text === "!") return { not: this.guard(tokens.slice(1), place, true) };
    const call = callOf(tokens);
    if (!call) {
      throw notJudged(
        this.source,
        place,
        'only conditions that are calls, such as is_not_zero("?x"), are read',
      );
    }
    if (call.binding.variable || /^\$\w+$/.test(call.name)) throw this.#unknown(call, place);
    this.#checkFields(call, place);
    // `a.or(b)` has an operand before the dot, which is not among the arguments.
    const name = this.names.defines(call.name) ? call.name : call.binding.path.at(-1)!;
    if (
      /^(and|or|not)$/.test(name) && !this.names.defines(name) && tokens.length === 2 &&
      isConnective(call)
    ) {
      const operands = call.args.length === 1 && listOf(call.args[0]) || call.args;
      if (name === "and" && operands.length > 0) return { all: each(operands) };
      if (name === "or" && operands.length > 0) return { any: each(operands) };
      if (call.args.length === 1) return { not: this.guard(call.args[0], place, true) };
    }
    const args = call.args.flatMap((arg) => this.#arguments(arg, place));
    if (/(^|::)ConditionEqual::(parse|new)$/.test(call.name) && args.length === 2) {
      if (!isNegated) return { equal: [args[0], args[1]] };
      throw notJudged(
        this.source,
        place,
        "it negates a ConditionEqual, but terms in different e-classes may still have one value",
      );
    }
    return { call: name, args, offset: tokens[0].offset, rust: showTokens(tokens) };
  }

  /** What a rule's builder takes as its condition: one, or a list of them. */
  guards(given: readonly Resolved[], place: number): Guard[] {
    return (listOf(given) ?? [given]).map((one) => this.guard(one, place));
  }

  /** A list or a tuple counts as its items. */
  #arguments(given: readonly Resolved[], place: number): Syntax[] {
    const tokens = bare(given);
    const isTuple = tokens.length === 1 && tokens[0].text === "(";
    const list = isTuple ? splitAt(tokens[0].inside!, ",") : listOf(tokens);
    return list?.flatMap((item) => this.#arguments(item, place)) ?? [this.argument(tokens, place)];
  }

  /**
   * A pattern, a number, a path or a call. Any other Rust may have any value, and so is a variable:
   * `sign("?x", kind)` must not miss the line `sign(?x, Strict) = …` only because of how it is spelled.
   */
  argument(given: readonly Resolved[], place: number): Syntax {
    const tokens = this.#followed(given);
    const offset = tokens[0]?.offset ?? place;
    const [string, number, call] = [stringOf(tokens), numberOf(tokens), callOf(tokens)];
    const pattern = string && attempt(() => this.#pattern(string, place));
    if (pattern) {
      return pattern instanceof InputError ? { offset, atom: string.string!.value } : pattern;
    }
    if (number) return { offset, atom: number };
    if (!call || isUnknown(call.binding) || (tokens[1]?.text === "." && call.args.length === 0)) {
      return { offset, atom: `?{${showTokens(tokens).replace(/[\s:()"]+/g, "_")}}` };
    }
    if (call.args.length === 0) return { offset, atom: showTokens(tokens) };
    this.#checkFields(call, place);
    return {
      offset,
      items: [{ offset, atom: call.name }, ...call.args.map((arg) => this.argument(arg, place))],
    };
  }
}

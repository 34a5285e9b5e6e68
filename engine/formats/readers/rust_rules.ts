/** The forms of one rule in Rust: egg's macro, `Rewrite::new`, a call that a names file explains, and a row of a table. */

import { headOf, type Syntax } from "../../language/terms/syntax.ts";
import { CONST } from "../../language/terms/term.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Draft, type Guard, notJudged } from "./draft.ts";
import type { Resolved } from "./rust_names.ts";
import { flat, isWord, showTokens, splitAt } from "./rust_syntax.ts";
import { callOf, type RustTerms } from "./rust_terms.ts";
import { bare, stringOf } from "./rust_values.ts";

export const isArrow = (token?: Resolved) => /^<?=>$/.test(token?.text ?? "");

/** A string, or a plain name. */
function nameOf(tokens: Resolved[]): string | undefined {
  return stringOf(tokens)?.string?.value ?? /^\w+$/.exec(showTokens(tokens))?.[0];
}

/** Whether an argument can be a rule's name, as `"zero"` and `"(+ ?a 0) => ?a"` can, and is no pattern. */
function isTitle(tokens: Resolved[]): boolean {
  const text = stringOf(tokens)?.string?.value;
  return text !== undefined && (text.includes("=>") || !/^\s*[(?]/.test(text));
}

/** Each method throws if the rule is not judged. `offset` is where the rule is. */
export class RustRules {
  constructor(private source: Source, private names: Names, private terms: RustTerms) {}

  /** `name; "lhs" => "rhs"`, and any number of `if CONDITION`. */
  rewrite(macro: Resolved, args: Resolved[], offset: number): Draft {
    const [name = [], body = [], ...more] = splitAt(args, ";");
    const [sides = [], ...conditions] = splitAt(
      body.at(-1)?.text === "," ? body.slice(0, -1) : body,
      "if",
    );
    const arrow = sides.findIndex(isArrow);
    const rhs = sides.slice(arrow + 1);
    if (arrow < 1 || more.length > 0 || (rhs[0]?.string && !stringOf(rhs))) {
      throw notJudged(
        this.source,
        offset,
        `expected ${macro.text}!(NAME; LEFT => RIGHT if CONDITION)`,
      );
    }
    const lhs = this.terms.side(sides.slice(0, arrow), offset);
    const bidirectional = sides[arrow].text === "<=>";
    const applied = this.#applier(rhs, offset);
    return {
      offset,
      name: nameOf(name),
      lhs,
      rhs: applied.rhs,
      guards: [
        ...conditions.flatMap((tokens) => this.terms.guards(tokens, offset)),
        ...applied.guards,
      ],
      bidirectional,
    };
  }

  /** `Rewrite::new(name, lhs, applier)`. egg 0.6 has a second name. */
  constructed(args: Resolved[][], offset: number): Draft {
    const [lhs, applier] = args.slice(-2);
    const hasLongName = args.length === 4 && (isTitle(args[1]) || !stringOf(lhs));
    if (args.length !== 3 && !hasLongName) {
      throw notJudged(this.source, offset, "expected Rewrite::new(NAME, LEFT, RIGHT)");
    }
    return {
      offset,
      name: nameOf(args[0]),
      lhs: this.terms.side(lhs, offset),
      ...this.#applier(applier, offset),
    };
  }

  /** A right side, with the conditions of the `ConditionalApplier`s around it. */
  #applier(tokens: Resolved[], offset: number): { rhs: Syntax; guards: Guard[] } {
    const { binding, fields, args = [] } = callOf(bare(tokens)) ?? {};
    const isEggs = binding?.isForeign && binding.path.at(-1) === "ConditionalApplier";
    if (!isEggs || args.length !== 2 || fields?.toSorted().join() !== "applier,condition") {
      return { rhs: this.terms.side(tokens, offset), guards: [] };
    }
    const guard = this.terms.guard(args[fields.indexOf("condition")], offset);
    const { rhs, guards } = this.#applier(args[fields.indexOf("applier")], offset);
    return { rhs, guards: [guard, ...guards] };
  }

  /** The rule that a names file makes of a call; undefined if it has no line for that. */
  built(name: string, args: Resolved[][], offset: number): Draft | undefined {
    if (!this.names.defines(name)) return undefined;
    const given = args.map((arg) => this.terms.argument(arg, offset));
    const { parts, name: title, bidirectional } = this.names.built(name, given) ?? {};
    if (!parts) return undefined;
    const tokensOf = (part: Syntax): Resolved[] | undefined => args[given.indexOf(part)];
    const [lhs, rhs] = parts.slice(0, 2)
      .map((part) => tokensOf(part) ? this.terms.side(tokensOf(part)!, offset) : part);
    const guards = parts.slice(2).flatMap((part) =>
      tokensOf(part) ? this.terms.guards(tokensOf(part)!, offset) : [{ holds: part }]
    );
    const isNamed = title && !headOf(title)?.startsWith("?{");
    return { offset, name: isNamed ? headOf(title) : undefined, lhs, rhs, guards, bidirectional };
  }

  /** `("name", "lhs", "rhs")`, and in Enumo's own tables also lists of conditions, sorts and literal variables. */
  row({ inside = [], offset }: Resolved, isOurs: boolean): Draft {
    const [name, lhs, rhs, ...rest] = splitAt(inside, ",");
    const isPlain = [name, lhs, rhs].every((cell) => cell?.length === 1 && cell[0].string) &&
      isTitle(name) &&
      rest.length <= (isOurs ? 3 : 0) && !flat(rest.flat()).some(isWord);
    if (!isPlain) {
      throw notJudged(
        this.source,
        offset,
        `only a row of the form ("name", "left", "right") is read`,
      );
    }
    const [equal = [], sorts = [], consts = []] = rest.map((cell) =>
      flat(cell).filter(({ string }) => string)
    );
    const pairs = (list: Resolved[]) =>
      list.flatMap((token, i) => i % 2 === 0 ? [[token, list[i + 1]]] : []);
    const textOf = (token?: Resolved) => token?.string?.value ?? "";
    const side = (token?: Resolved) => this.terms.side(token ? [token] : [], offset);
    return {
      offset,
      name: nameOf(name),
      lhs: side(lhs[0]),
      rhs: side(rhs[0]),
      guards: pairs(equal).map(([a, b]) => ({ equal: [side(a), side(b)] })),
      marks: [
        ...pairs(sorts).map((pair) => pair.map(textOf).join(":")),
        ...consts.map((variable) => textOf(variable) + CONST),
      ],
    };
  }
}

/** Reports Rust that gave no rule but may be one, such as a string "(+ ?a 0)" that no rule has. Each counts as not judged. */

import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Unread, unread } from "./draft.ts";
import type { Builders } from "./rust_builders.ts";
import { PLAIN_MACRO } from "./rust_expansion.ts";
import type { Resolved } from "./rust_names.ts";
import { isArrow } from "./rust_rules.ts";
import {
  afterAngles,
  flat,
  indexOf,
  type RustToken,
  showTokens,
  splitAt,
  type Tokens,
} from "./rust_syntax.ts";
import { callOf, type RustTerms } from "./rust_terms.ts";
import { bare, hasVariable } from "./rust_values.ts";

/** What people call a list of rules. */
export const RULE_LIST = /(^|_)(rules|rewrites)$/;
/** The methods of a rule, or of the two that `<=>` gives, that leave it as it is. */
export const KEEPS_RULE =
  /^(clone|to_owned|to_vec|into|into_iter|iter|drain|remove|pop|len|name|search\w*|apply)$/;
/** Types and crates whose functions make no rule. */
const PLAIN_PATH =
  /^(std|core|egg|str|String|Symbol|Var|Pattern|Vec|Box|Arc|Clone|Into|Result|Some|Ok)$/;
const SIDE = /^(searcher|applier)$/;

export const BUILDER_ADVICE =
  `if a function builds one of it, add a line such as "NAME(?name, ?l, ?r) = ?l ==> ?r" to a --names file`;

export const macroAdvice = (name: string) =>
  `if it is written as egg's is, add the line "${name}! = rewrite!" to a --names file`;

const isPattern = ({ string }: RustToken) =>
  /^\s*(\(\s*\S+\s.*\)|\?\w+)\s*$/s.test(string?.value ?? "");
const isText = ({ string }: RustToken) => string && !/^\?\w+$/.test(string.value);
/** As in `"(+ ?a 0) => ?a"`, in a text of many such lines, or in a program of egglog. */
const hasRuleText = ({ string }: RustToken) =>
  /\([^\s()]{1,80}\s[^\n]{0,200}?(?<=\s)\?[a-zA-Z_]\w*[\s)]|^\s*\?\w+\s*<?[=-]+>|\((?:(?:bi)?rewrite|rule)\s+\(/
    .test(string?.value ?? "");

export class Suspects {
  /** The strings that look like patterns, and are part of no rule. */
  readonly #strings: Resolved[] = [];

  /** `elsewhere` names what builds rules in the project's other files. */
  constructor(
    private source: Source,
    private names: Names,
    private terms: RustTerms,
    private builders: Builders,
    private elsewhere: ReadonlySet<string>,
  ) {}

  get count(): number {
    return this.#strings.length;
  }

  /** Keeps only the first `count` strings, since the rest are reported in another way. */
  forgetAfter(count: number): void {
    this.#strings.length = count;
  }

  /** Notes the strings among some tokens that look like patterns. A variable's value is looked at where it is used. */
  note(tokens: readonly Resolved[]): void {
    const strings = tokens.filter(({ string, defines }) => string && !defines?.isUsed);
    // A term with no variable is most likely a program to optimize, unless another stands beside it.
    const isPair = strings.filter(({ binding, defines }) => !binding && !defines).length > 1;
    const suspects = strings.filter((token) =>
      hasRuleText(token) ||
      (isPattern(token) && token.string!.value.includes("(") && (hasVariable(token) || isPair))
    );
    const isOneRule = strings.length <= 3 &&
      !strings.some(({ string }) => string!.value.includes("=>")) &&
      !tokens.some(({ text }) => text === ";");
    for (const token of isOneRule ? suspects.slice(0, 1) : suspects) {
      this.#strings.push({ ...token, offset: token.string!.start ?? token.offset });
    }
  }

  /** One entry for each line that has a string that was noted. */
  leftOver(): Unread[] {
    const reason = "this looks like a pattern, but no rule that was read has it";
    const strings = this.#strings.toSorted((a, b) => a.offset - b.offset);
    return [...Map.groupBy(strings, ({ offset }) => this.source.line(offset)).values()].map(
      (line) => {
        const { offset } = line[0];
        // To set aside one string must not hide another on its line.
        const isAlone = line.every((other) => other.offset === offset);
        const parts = isAlone ? this.terms.partsOf(line, offset) : [];
        return unread(this.source, offset, `${reason}; ${BUILDER_ADVICE}`, parts);
      },
    );
  }

  /**
   * For an expression that gave no rule where rules stand: `unit("-", 1)`, if `unit` is in another file.
   * `isOne` says that it must be a single rule, and not a list that is judged where it is written.
   */
  inPlaceOfRule(tokens: Resolved[], isOne: boolean): Unread[] {
    const own = bare(tokens);
    const call = callOf(own);
    const hasText = flat(own).some(isText);
    const isMacro = own.length === 3 && own[0].macro && !PLAIN_MACRO.test(own[0].macro);
    const isCall = call && call.args.length > 0 && !/^(Ok|Err|Some)$/.test(call.name) &&
      (hasText || (isOne && !call.binding.function));
    if (!isMacro && !isCall && !(isOne && hasText && own[0].text === "(")) return [];
    const reason = "this stands where a rule does, and the file does not show what it makes";
    const advice = isMacro ? macroAdvice(own[0].text) : BUILDER_ADVICE;
    return [unread(this.source, own[0].offset, `${reason}; ${advice}`)];
  }

  /**
   * For what `.map(…)` takes where rules are made, if that gave none: `flip`, or `|op| commute(op)`. A method, as
   * in `|rule| rule.flip()`, counts only if the map `givesRules` for certain.
   */
  inMapping(tokens: Resolved[], givesRules: boolean): Unread[] {
    const body = bare(tokens.slice(indexOf(tokens, indexOf(tokens, 0, "|") + 1, "|") + 1));
    const last = body[0]?.text === "{" ? bare(splitAt(body[0].inside!, ";").at(-1) ?? []) : body;
    const code = last.length > 0 ? last : tokens;
    const call = callOf(code);
    if (!call?.binding.isForeign || call.binding.path.some((part) => PLAIN_PATH.test(part))) {
      return [];
    }
    const isMethod = code[1]?.text === ".";
    if (isMethod && (!givesRules || code.at(-1)!.text !== "(" || KEEPS_RULE.test(call.name))) {
      return [];
    }
    const reason = `this file does not show which rules ${call.name} makes here`;
    return [unread(this.source, code[0].offset, reason)];
  }

  /** Whether the path at `i` may build a rule, though none was read of it. `place` is what the walk knows there. */
  mayBuild(
    tokens: readonly Resolved[],
    i: number,
    { hasRules, isQuiet }: { hasRules?: boolean; isQuiet?: boolean },
  ): boolean {
    const { path, function: own, isForeign } = tokens[i].binding!;
    const [name, next, isMethod] = [path.at(-1)!, tokens[i + 1], tokens[i - 1]?.text === "."];
    const args = next?.text === "(" ? next.inside : undefined;
    const isEggs = path.at(-2) === "Rewrite" ||
      (name === "Rewrite" && (sideIn(next) || tokens[afterAngles(tokens, i + 1)]?.text === "::"));
    // A helper may be passed by its name, as in `.map(commute)`, but `mod commute;` is no use of it.
    const isElsewhere = (args || (isForeign && tokens[i - 1]?.text !== "mod")) &&
      this.elsewhere.has(name);
    // `other::unit` may be this file's `unit`; `Vec::new` is not its `new`.
    const mayBeHelper = own
      ? this.builders.isHelper(own)
      : (this.builders.has(name) || isElsewhere) &&
        !(isForeign && (isMethod || /^\p{Lu}/u.test(path.at(-2) ?? "")));
    if (isEggs || mayBeHelper) return true;
    if (isQuiet || !args) return false;

    const strings = flat(args).filter(({ string }) => string);
    // No line of the names file fits this call, though one has its name.
    const isMisfit = this.names.defines(path.join("::")) &&
      strings.filter(({ string }) => !string!.value.startsWith("?")).length > 1;
    // As in `add_unit(&mut rules, "-", 1)`, or any `unit("-")` in a function that has to do with rules.
    const takesRules = splitAt(args, ",")
      .some(([, word, list]) => word?.text === "mut" && RULE_LIST.test(list?.text));
    const isPlainCall = !isMethod && !path.slice(-2).some((part) => /^\p{Lu}/u.test(part));
    // A pattern is a suspect by itself, and can then be set aside by its operators.
    const hasPattern = strings.some((one) => hasVariable(one) && one.string!.value.includes("("));
    const mayAdd = takesRules || (hasRules && isPlainCall && !hasPattern);
    return isMisfit || Boolean(isForeign && strings.some(isText) && mayAdd);
  }

  /** For another file's macro. Each two strings with an arrow between them count as a rule; or else the whole call does. */
  inMacro(name: RustToken, args: RustToken[]): Unread[] {
    const all = flat(args);
    const sides = all.filter((token, i) =>
      token.string && isArrow(all[i + 1]) && all[i + 2]?.string &&
      (isPattern(token) || isPattern(all[i + 2]) || all[i - 1]?.text === ";")
    );
    const strings = all.filter(({ string }) => string);
    // As in `add_rule!(rules, (- ?a ?b) => (- ?b ?a))`. Rust's own `?` follows a value, and no name follows it.
    const hasBareVariable = all.some((token, i) =>
      token.text === "?" && all[i + 1]?.offset === token.offset + 1 &&
      /^[a-z]/.test(all[i + 1].text)
    );
    const hasPatterns = (strings.length >= 2 && strings.some(isPattern)) ||
      (hasBareVariable && all.some(isArrow));
    const reason = `this file does not show what ${name.text}! makes of its patterns`;
    return (sides.length > 0 ? sides : hasPatterns ? [name] : [])
      .map(({ offset }) => unread(this.source, offset, `${reason}; ${macroAdvice(name.text)}`));
  }
}

/** The field `searcher` or `applier`, if the braces of a struct's literal or pattern name one. */
function sideIn(group: RustToken | undefined): string | undefined {
  if (group?.text !== "{") return undefined;
  return splitAt(group.inside!, ",")
    .map((field) => field.find(({ text }) => !/^(ref|mut)$/.test(text))?.text ?? "")
    .find((name) => SIDE.test(name));
}

/**
 * The side of a rule that the code at `at` may replace: `r.applier = …`, `&mut r.applier`, or the
 * pattern `Rewrite { applier, .. }`.
 */
export function replacedSide(tokens: Tokens, at: number, isPattern: boolean): string | undefined {
  const { text } = tokens[at];
  if (SIDE.test(text) && tokens[at - 1]?.text === ".") {
    const start = tokens.findLastIndex(({ text }, i) => i < at && /^[,;=]$/.test(text)) + 1;
    const isBorrowed = /&mut\b|\bref mut\b/.test(showTokens(tokens.slice(start, at)));
    const isAssigned = /^(=|\.clone_from)/.test(showTokens(tokens.slice(at + 1, at + 3))) &&
      !/^=[=>]$/.test(tokens[at + 1].text);
    return isBorrowed || isAssigned ? text : undefined;
  }
  return isPattern && /^(?!Self$)\p{Lu}/u.test(text) ? sideIn(tokens[at + 1]) : undefined;
}

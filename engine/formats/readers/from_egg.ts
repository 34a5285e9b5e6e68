/**
 * Finds the rules in a Rust file. Its macros are expanded (`rust_expansion.ts`) and its names resolved
 * (`rust_names.ts`). This file then walks the code, and into each call of a function that builds
 * rules of strings. `rust_rules.ts` reads each rule.
 *
 * What the walk passes over is named as not judged if `rust_suspects.ts` says that it may be a rule.
 */

import { termOf } from "../../language/terms/syntax.ts";
import { showTerm } from "../../language/terms/term.ts";
import { distinctBy } from "../../support/collections.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Draft, isDraft, notJudged, type Unread, unread } from "./draft.ts";
import { withoutOwnLoops } from "./own_egg.ts";
import { Builders, isRun, returnsRules, ruleListsIn } from "./rust_builders.ts";
import { EGG_MACRO, Expansion, PLAIN_MACRO } from "./rust_expansion.ts";
import { type Resolved, Resolver } from "./rust_names.ts";
import { isArrow, RustRules } from "./rust_rules.ts";
import type { RustFunction } from "./rust_scopes.ts";
import {
  BUILDER_ADVICE,
  KEEPS_RULE,
  macroAdvice,
  replacedSide,
  RULE_LIST,
  Suspects,
} from "./rust_suspects.ts";
import {
  flat,
  indexOf,
  levelsOf,
  MESSAGE_MACRO,
  type RustToken,
  showTokens,
  splitAt,
  tokenTrees,
} from "./rust_syntax.ts";
import { rowsOf } from "./rust_tables.ts";
import { RustTerms } from "./rust_terms.ts";
import { hasVariable } from "./rust_values.ts";

type Found = Draft | Unread;

const MENTIONS_RULES = /\bRewrite\b|\b(rw|rewrite)\s*!/;
const DEEPEST_CALL = 8;
const MOST_CALLS = 20_000;

/** `elsewhere` names the functions and macros that build rules in the project's other files. */
export function parseEgg(
  source: Source,
  names: Names,
  elsewhere: ReadonlySet<string> = new Set(),
): Generator<Found> {
  return new RustFile(source, names, elsewhere).rules();
}

/**
 * The names of the macros, and of the functions of strings, that build rules in some files. Each Rust
 * file is read alone, so `comm("-")` in one has to be known for a rule if another defines `comm`.
 */
export function buildersIn(files: readonly (string | Source)[], names: Names): string[] {
  return files.filter((file) => /\.rs$/i.test(typeof file === "string" ? file : file.name))
    .flatMap((file) => {
      const rust = attempt(() => {
        const source = typeof file === "string" ? Source.skim(file) : file;
        return MENTIONS_RULES.test(source.text) && new RustFile(source, names, new Set());
      });
      return rust instanceof RustFile ? rust.builders : [];
    });
}

/** Where the walk is. */
interface Place {
  /** The functions whose calls it has followed to get here. */
  calls: RustFunction[];
  /** The variables that hold rules. */
  lists?: string[];
  /** In a function that returns rules, or in what is added to a list of them. */
  returnsRules?: boolean;
  /** In a function that returns rules, or builds some. */
  hasRules?: boolean;
  /** In a rule that has been read, or in a message: a pattern here is not reported as left over. */
  isQuiet?: boolean;
}

class RustFile {
  readonly #expansion: Expansion;
  readonly #resolver: Resolver;
  readonly #terms: RustTerms;
  readonly #rules: RustRules;
  readonly #mentionsRules: boolean;
  readonly #builders: Builders;
  readonly #suspects: Suspects;
  /** The bodies of the functions that are read at their calls, and of those whose calls have been met. */
  readonly #postponed = new Map<RustToken, Resolved>();
  readonly #followed = new Set<RustToken>();
  /** The rows of tables. `isShown` says that only loops use a row, and that they make rules of it. */
  readonly #rows = new Map<string, { row: Resolved; isShown?: boolean }>();
  #calls = 0;

  constructor(
    private source: Source,
    private names: Names,
    private elsewhere: ReadonlySet<string>,
  ) {
    const isExplained = (macro: string) => names.defines(`${macro}!`);
    this.#expansion = new Expansion(withoutOwnLoops(source, tokenTrees(source)), isExplained);
    this.#resolver = new Resolver(this.#expansion.tokens, isExplained);
    this.#terms = new RustTerms(source, names, this.#resolver);
    this.#rules = new RustRules(source, names, this.#terms);
    this.#mentionsRules = MENTIONS_RULES.test(source.text) || /\bRULES\b/.test(source.text);
    this.#builders = new Builders(this.#resolver.tokens, this.#expansion.macros, names);
    this.#suspects = new Suspects(source, names, this.#terms, this.#builders, elsewhere);
  }

  get builders(): string[] {
    return this.#builders.all;
  }

  *rules(): Generator<Found> {
    yield* this.#within(this.#resolver.tokens, { calls: [] });
    for (const [body, resolved] of this.#postponed) {
      if (!this.#followed.has(body)) yield* this.#definition(resolved, []);
    }
    for (const { name, arms, usedArms } of this.#expansion.macros) {
      if (this.names.defines(`${name.text}!`)) continue;
      const unused = arms.filter((arm) => !usedArms.has(arm)).flat();
      if (usedArms.size > 0 || !this.#builders.mayBuild(unused)) {
        for (const level of levelsOf(unused)) this.#suspects.note(level);
      } else if (!flat(this.#resolver.tokens).some(({ macro }) => macro === name.text)) {
        const reason = `${name.text}! builds rules, and this file does not call it`;
        yield this.#unread(name, `${reason}; ${macroAdvice(name.text)}`);
      }
    }
    for (const { row, isShown } of this.#rows.values()) if (!isShown) yield* this.#strayRow(row);
    yield* this.#suspects.leftOver();
  }

  #unread({ offset }: RustToken, reason: string): Unread {
    return unread(this.source, offset, reason);
  }

  *#within(tokens: readonly Resolved[], place: Place): Generator<Found> {
    if (!place.isQuiet) this.#suspects.note(tokens);
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      if (token.macro) {
        const method = tokens[i + 3]?.text === "." ? tokens[i + 4]?.text : undefined;
        if (EGG_MACRO.test(token.macro) && method && !KEEPS_RULE.test(method)) {
          yield this.#unread(token, `this file does not show what ${method} makes of this rule`);
        } else yield* this.#macro(token, tokens[i + 2].inside!, place);
        i += 2;
      } else if (this.#builders.isHelper(token.bodyOf) && this.#builders.isUsed(token.bodyOf)) {
        this.#postponed.set(token.bodyOf.body, token);
      } else if (token.bodyOf) yield* this.#definition(token, place.calls);
      else if (token.text === "[" && tokens[i - 1]?.text === "#") continue;
      else if (token.row) yield* this.#round(token, place);
      else if (token.isOwnTable) yield* this.#ownTable(token);
      else if (token.text === "[") {
        // A table that has a name is read where it is used, and `T.len()` is no use of its rows.
        if (token.defines) rowsOf([token])!.forEach((row) => this.#noted(row));
        else if (!token.binding || tokens[i + 2]?.text !== "len") {
          yield* this.#list(token.inside!, place);
        }
      } else if (token.inside) yield* this.#group(tokens, i, place);
      else if (
        token.text === "let" && !place.returnsRules &&
        tokens.slice(i + 1, i + 3).some(({ text }) => place.lists?.includes(text))
      ) {
        const end = indexOf(tokens, i, ";");
        yield* this.#expected(tokens.slice(indexOf(tokens, i, "=") + 1, end), {
          ...place,
          returnsRules: true,
        }, false);
        i = end;
      } else {
        const found = this.#named(tokens, i, place);
        yield* found ?? [];
        if (found && tokens[i + 1]?.text === "(") i++;
      }
    }
  }

  /** The brackets at `i`, which may hold rules that are added to a list, or run, or made by a `map`. */
  *#group(tokens: readonly Resolved[], i: number, place: Place): Generator<Found> {
    const [inside, subject] = [tokens[i].inside!, tokens[i - 3]?.text];
    const method = tokens[i - 2]?.text === "." ? tokens[i - 1].text : "";
    const isList = place.returnsRules || RULE_LIST.test(subject) || place.lists?.includes(subject);
    if ((isList && /^(push|extend|append)$/.test(method)) || isRun(tokens, i)) {
      return yield* this.#expected(inside, { ...place, returnsRules: true }, method === "push");
    }
    const found = [...this.#within(inside, place)];
    yield* found;
    if (
      found.length === 0 && place.returnsRules && !place.isQuiet &&
      /^(flat_|filter_)?map$/.test(method)
    ) {
      const isResult = !tokens.some(({ text }) => text === ";") &&
        /^(collect)?($|::)/.test(tokens[i + 2]?.text ?? "");
      yield* this.#suspects.inMapping(inside, isResult);
    }
  }

  /** A function, read where it is defined. Its parameters are unknown there. */
  #definition({ bodyOf, inside }: Resolved, calls: RustFunction[]): Iterable<Found> {
    const found = this.#body(bodyOf!, inside!, calls);
    const isExplained = this.#builders.isHelper(bodyOf) && this.#builders.isExplained(bodyOf);
    return isExplained ? found.filter(isDraft) : found;
  }

  *#body(own: RustFunction, tokens: Resolved[], calls: RustFunction[]): Generator<Found> {
    const result = tokens.findLastIndex(({ text }) => text === ";") + 1;
    const place = {
      calls,
      lists: ruleListsIn(tokens),
      returnsRules: returnsRules(own),
      hasRules: returnsRules(own) || this.#builders.mayBuild(tokens),
    };
    yield* this.#within(own.parameters.flat(), place);
    if (!place.returnsRules) return yield* this.#within(tokens, place);
    yield* this.#within(tokens.slice(0, result), place);
    yield* this.#expected(tokens.slice(result), place, false);
  }

  /** An expression that should give rules. `isOne` says that it must be a single rule. */
  *#expected(tokens: Resolved[], place: Place, isOne: boolean): Generator<Found> {
    const suspects = this.#suspects.count;
    const found = [...this.#within(tokens, place)];
    yield* found;
    if (found.length === 0 && this.#suspects.count === suspects && !place.isQuiet) {
      yield* this.#suspects.inPlaceOfRule(tokens, isOne);
    }
  }

  *#list(tokens: Resolved[], place: Place): Generator<Found> {
    if (!place.isQuiet) this.#suspects.note(tokens);
    const silent: Resolved[][] = [];
    let hasRules = false;
    for (const item of splitAt(tokens, ",")) {
      const isTuple = item.length === 1 && item[0].text === "(" && !place.isQuiet;
      const strings = isTuple ? item[0].inside!.filter(({ string }) => string) : [];
      const isRow = strings.length > 2
        ? strings.some(hasVariable)
        : strings.length === 2 && hasVariable(strings[0]);
      if (isRow) {
        this.#noted(item[0]).isShown = false;
        hasRules = true;
        continue;
      }
      // `("t", "true", "false")` may as well be data, so it gets no verdict.
      const mayBeRow = this.#mentionsRules && strings.length === 3 &&
        strings.slice(1).every(({ string }) => /^\s*[^\s()]+\s*$/.test(string!.value));
      if (mayBeRow) {
        const reason = "this row has no variable; if it is a rule, write it with rewrite!";
        yield this.#unread(item[0], reason);
        continue;
      }
      const suspects = this.#suspects.count;
      const found = [...this.#within(item.length === 1 && item[0].string ? [] : item, place)];
      yield* found;
      hasRules ||= found.length > 0;
      if (found.length === 0 && this.#suspects.count === suspects) silent.push(item);
    }
    if (place.isQuiet || !(hasRules || place.returnsRules)) return;
    for (const item of silent) yield* this.#suspects.inPlaceOfRule(item, hasRules);
  }

  #ownTable({ inside }: Resolved): Found[] {
    return inside!.filter(({ text }) => text !== ",")
      .flatMap((row) => this.#reading(row, [row], () => this.#rules.row(row, true)));
  }

  /** The rules that one round of a loop makes of its row. They have the line of that row. */
  #round({ row, inside }: Resolved, place: Place): Found[] {
    const suspects = this.#suspects.count;
    const found = [...this.#within(inside!, place)];
    if (found.length > 0) this.#noted(row!).isShown ??= true;
    else if (!place.isQuiet) {
      this.#noted(row!).isShown = false;
      this.#suspects.forgetAfter(suspects);
    }
    // Where the loop's own rule cannot be read, a false row is still worth reporting.
    if (found.length > 0 && !found.some(isDraft)) found.push(this.#strayRow(row!)[0]);
    return this.#movedTo(row!, found);
  }

  /** The rows that a macro writes have one offset, so their text tells them apart. */
  #noted(row: Resolved): { isShown?: boolean } {
    return this.#rows.getOrInsert(`${row.offset} ${showTokens([row])}`, { row });
  }

  /** A row of which the file shows no rule. Left to right is judged, but a helper may well add the reverse too. */
  #strayRow(row: Resolved): Found[] {
    const [found] = this.#reading(row, [row], () => this.#rules.row(row, false));
    const reason = `this file does not show which rules are made of this row; ${BUILDER_ADVICE}`;
    return isDraft(found) ? [found, unread(this.source, row.offset, reason, found.parts)] : [found];
  }

  /** What the path at `i` builds, with the arguments after it; undefined if it has nothing to do with rules. */
  #named(tokens: readonly Resolved[], i: number, place: Place): Found[] | undefined {
    const [token, next] = [tokens[i], tokens[i + 1]];
    // The words of a pattern are not resolved.
    const side = replacedSide(tokens, i, !token.binding);
    if (side) return [this.#unread(token, `it changes the ${side} of a rule`)];
    if (!token.binding || token.string || token.binding.variable) return undefined;
    const { path, function: own, isForeign } = token.binding;
    const args = next?.text === "(" ? splitAt(next.inside!, ",") : undefined;
    const nested = () => this.#within(args ? next.inside! : [], { ...place, isQuiet: true });
    const built = args
      ? this.#reading(token, next.inside!, (at) => this.#rules.built(path.join("::"), args, at))
      : [];
    if (built.length > 0) return [...built, ...nested()];
    if (this.#builders.isHelper(own) && args?.length === own.parameters.length) {
      return this.#follow(token, own, args, place);
    }
    if (path.slice(-2).join() === "Rewrite,new" && isForeign && args) {
      return [
        ...this.#reading(token, next.inside!, (at) => this.#rules.constructed(args, at)),
        ...nested(),
      ];
    }
    if (!this.#suspects.mayBuild(tokens, i, place)) return undefined;
    return [
      this.#unread(token, `this file does not show which rule ${token.text} builds here`),
      ...nested(),
    ];
  }

  /** The rules of one call of a function. They have the line of that call. */
  #follow(name: Resolved, own: RustFunction, args: Resolved[][], place: Place): Found[] {
    const inArguments = args.map((arg) => [...this.#within(arg, { ...place, isQuiet: true })]);
    const isEndless = place.calls.length >= DEEPEST_CALL || this.#calls++ >= MOST_CALLS ||
      place.calls.some(({ body }) => body === own.body);
    // Under #[cfg], an argument may be left out, and the next one take its place.
    const isPlain = ![...args, ...own.parameters].some(([first]) => first?.text === "#");
    const values = args.map((arg, i) => isPlain && inArguments[i].length === 0 ? arg : undefined);
    const found = isEndless
      ? []
      : [...this.#body(own, this.#resolver.called(own, values), [...place.calls, own])];
    if (!isEndless) this.#followed.add(own.body);
    if (found.length === 0) {
      found.push(
        this.#unread(name, `this file does not show what ${name.text} makes of its strings`),
      );
    }
    return [...inArguments.flat(), ...this.#movedTo(name, found)];
  }

  /** What was found in a helper or a loop, placed at its call or its row. */
  #movedTo({ offset }: Resolved, found: Found[]): Found[] {
    // A function may build one rule in several branches. That is one rule that is not judged.
    const keyOf = (one: Found) => {
      if (isDraft(one)) return one;
      const patterns = one.parts.map(termOf).filter((term) => term.length > 1);
      return patterns.length > 0 ? showTerm(patterns) : one.error.reason;
    };
    return distinctBy(found, keyOf).map((one) => {
      if (isDraft(one)) return { ...one, offset };
      return unread(this.source, offset, one.error.reason.replace(/^not judged: /, ""), one.parts);
    });
  }

  *#macro(name: Resolved, args: Resolved[], place: Place): Generator<Found> {
    const [macro, key] = [name.fault ? "" : name.macro!, `${name.macro}!`];
    if (PLAIN_MACRO.test(macro) || MESSAGE_MACRO.test(macro)) {
      return yield* this.#list(args, {
        ...place,
        isQuiet: place.isQuiet || MESSAGE_MACRO.test(macro),
      });
    }
    const parts = splitAt(
      args.map((token) => isArrow(token) || token.text === ";" ? { ...token, text: "," } : token),
      ",",
    );
    const refusal = (reason: string) => notJudged(this.source, name.offset, reason);
    const found = this.#reading(name, args, (at) => {
      const built = this.#rules.built(key, parts, at);
      if (built) {
        return args.some(({ text }) => text === "<=>") ? { ...built, bidirectional: true } : built;
      }
      if (macro === "multi_rewrite") throw refusal("it has several patterns");
      if (macro === "include") {
        throw refusal("an included file is not read; verify it too, and allow this");
      }
      // A project may have a `rw!` of its own in another file.
      const isEggs = EGG_MACRO.test(macro) && (name.isFromEgg ?? !this.elsewhere.has(key));
      if (isEggs || this.names.built(key)) return this.#rules.rewrite(name, args, at);
      if ((EGG_MACRO.test(macro) || this.elsewhere.has(key)) && !this.names.defines(key)) {
        throw refusal(`${key} builds rules in another file; ${macroAdvice(macro)}`);
      }
      if (this.names.defines(key)) throw refusal(`no line for ${key} fits this call`);
      if (
        name.fault &&
        (this.#builders.has(name.macro!) || EGG_MACRO.test(name.macro!) || name.macro !== name.text)
      ) {
        throw refusal(`${name.text}! is not expanded, since ${name.fault}`);
      }
    });
    if (found.length === 0 && !place.isQuiet && !this.#builders.mayBuild(args)) {
      found.push(...this.#suspects.inMacro(name, args));
    }
    yield* found;
    yield* this.#within(args, { ...place, isQuiet: place.isQuiet || found.length > 0 });
  }

  /** The rule that `read` makes of the arguments of `start`; nothing if it makes none. */
  #reading(
    start: Resolved,
    args: Resolved[],
    read: (offset: number) => Draft | undefined,
  ): Found[] {
    // A rule that a macro writes has the line of the first pattern in the macro's call.
    const given = flat(args).filter(({ string, expansion }) =>
      string?.start !== undefined && expansion === undefined
    );
    const { offset } = start.expansion !== undefined && (given.find(hasVariable) ?? given[0]) ||
      start;
    const found = attempt(() => read(offset));
    const warnings = this.#terms.warnings.splice(0);
    if (!found) return [];
    const parts = this.#terms.partsOf(args, offset);
    if (found instanceof InputError) return [{ offset, parts, error: found }];
    return [{ ...found, parts, warnings }];
  }
}

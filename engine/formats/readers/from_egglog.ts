/**
 * The rules of an egglog program. This file lists the commands that we understand, and any other is
 * not judged. `egglog_claims.ts` does the same for actions, and `egglog_rule.ts` for facts and terms.
 */

import { headOf, itemsOf, Reader, type Syntax, syntaxOf } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { attemptRule, type Found, type NotJudged, notJudged } from "./draft.ts";
import { type Claim, Claims, withoutLets } from "./egglog_claims.ts";
import { type Declaration, declarationsOf } from "./egglog_declarations.ts";
import { EgglogRule } from "./egglog_rule.ts";
import { argumentsOf, listsIn, Scope } from "./egglog_scope.ts";

/** These only look at the e-graph, or say which rules to run. */
const HARMLESS = [
  ..."ruleset unstable-combined-ruleset run".split(" "),
  ..."check prove prove-exists print-function print-size print-stats".split(" "),
];

/** These hold other commands, with how many words come before those. */
const CONTAINERS = new Map([["with-ruleset", 1], ["with-dynamic-cost", 0]]);

/** The options that we understand, each with how many values it takes. */
const OPTIONS: Record<string, Record<string, number>> = {
  rewrite: { ":when": 1, ":ruleset": 1, ":name": 1, ":subsume": 0 },
  birewrite: { ":when": 1, ":ruleset": 1, ":name": 1 },
  rule: { ":ruleset": 1, ":name": 1, ":naive": 0, ":unsafe-seminaive": 0, ":no-decomp": 0 },
  for: {},
  constructor: { ":cost": 1, ":unextractable": 0 },
  function: { ":merge": 1, ":no-merge": 0, ":cost": 1, ":unextractable": 0 },
  relation: {},
  sort: {},
};

/** egglog's primitives that merge their arguments, or call a function that we cannot see. */
const MERGING_PRIMITIVE = /^(vec-union|multiset-union-values|unstable-(?!combined-ruleset$).*)$/;

/** Each of these gives one of its arguments. */
const CHOOSING_PRIMITIVE = /^((ordering-)?(min|max)|and|or)$/;

/** Whether a file starts as those do that Enumo writes. */
export function isOurEgglog({ text }: Source): boolean {
  return /^\s*; [\d,]+ rules? of .*\s+; Operators, with their arities/m.test(
    text.slice(0, 100_000),
  );
}

export function* parseEgglog(source: Source, names: Names): Generator<Found> {
  const forms = new Reader(source, "egglog").readAll();
  const program = new Program(source, new Scope(names, forms, isOurEgglog(source)));
  for (const form of forms) yield* program.run(form);
}

class Program {
  constructor(private source: Source, private scope: Scope) {}

  #refuse({ offset }: Syntax, reason: string): NotJudged {
    return notJudged(this.source, offset, reason);
  }

  *run(form: Syntax): Generator<Found> {
    if ("atom" in form) {
      const reason = `expected a command in brackets, but found ${form.atom}`;
      return yield this.source.error(form.offset, reason);
    }
    const command = headOf(form) ?? "";
    if (CONTAINERS.has(command)) {
      for (const inner of argumentsOf(form).slice(CONTAINERS.get(command))) yield* this.run(inner);
      return;
    }
    const found = attempt(() => this.#run(form));
    const parts = command === "rule" ? argumentsOf(form).slice(0, 1) : [form];
    yield* found instanceof InputError ? [{ offset: form.offset, parts, error: found }] : found;
  }

  /** The rule for one claim. It fails by itself, and so hides no other. Only the operators in `about` can set it aside. */
  #claimed(claims: Claims, about: Syntax[], claimOf: () => Claim | undefined): Found[] {
    const claim = attempt(claimOf);
    if (claim instanceof InputError) return [{ offset: claims.offset, parts: about, error: claim }];
    const rule = claim && new EgglogRule(this.source, this.scope, claim);
    return rule ? [attemptRule(claims.offset, about, () => rule.draft())] : [];
  }

  /** Takes in what a command declares, and gives its rules. Throws if it is not understood. */
  #run(form: Syntax): Found[] {
    const [command, args] = [headOf(form) ?? "", argumentsOf(form)];
    const merging = listsIn(form).map(headOf).find((name) => MERGING_PRIMITIVE.test(name ?? ""));
    if (command === "let" && args.length === 2) this.scope.globals.set(headOf(args[0])!, args[1]);
    if (merging) throw this.#refuse(form, `its ${merging} may merge any terms`);
    if (HARMLESS.includes(command)) return [];
    switch (command) {
      case "rewrite":
      case "birewrite":
      case "rule":
      case "for":
        return this.#rule(form);
      case "datatype":
      case "datatype*":
      case "constructor":
      case "function":
      case "relation":
        return this.#declare(form);
      case "sort":
        this.#options(form, "sort", args.slice(1).filter((arg) => "atom" in arg));
        return [];
      case "run-schedule":
        if (args.every(onlyRunsRules)) return [];
        throw this.#refuse(form, "this schedule may do more than run rules");
      case "push":
      case "pop":
        return this.#stack(form);
      case "fail":
        if (args.every((inner) => HARMLESS.includes(headOf(inner) ?? ""))) return [];
        throw this.#refuse(form, "a command that fails may have done part of its work");
      case "include":
        throw this.#refuse(form, "an included file is not read; verify it too, and allow this");
      case "input":
        return this.#input(form);
      default:
        return this.#actions(new Claims(this.source, this.scope, form.offset), [form]);
    }
  }

  #rule(form: Syntax): Found[] {
    const [command, [first, second, ...rest]] = [headOf(form)!, argumentsOf(form)];
    if (!second) throw this.source.error(form.offset, `a ${command} needs two parts`);
    const options = this.#options(form, command, rest);
    const isRewrite = command === "rewrite" || command === "birewrite";
    const [facts, actions] = isRewrite ? [options.get(":when")] : [first, second];
    if ([facts, actions].some((list) => list && "atom" in list)) {
      throw this.source.error(form.offset, "facts and actions stand in a list");
    }
    const name = headOf(options.get(":name"))?.replace(/^"|"$/g, "");
    const claims = new Claims(this.source, this.scope, form.offset, itemsOf(facts), name);
    return isRewrite
      ? this.#claimed(claims, [form], () => claims.of(command, [first, second]))
      : this.#actions(claims, itemsOf(actions));
  }

  #actions(claims: Claims, actions: Syntax[]): Found[] {
    // `set`, `delete` and `subsume` name a row first, and evaluate only its arguments.
    const evaluated = (action: Syntax) =>
      argumentsOf(action).flatMap((arg, i) =>
        i === 0 && /^(set|delete|subsume)$/.test(headOf(action)!) ? argumentsOf(arg) : [arg]
      );
    const all = withoutLets(this.source, actions)
      .flatMap((action) => [...this.scope.rowsAddedBy(evaluated(action)), action]);
    return all.flatMap((action) =>
      this.#claimed(claims, [...claims.facts ?? [], action], () => claims.ofAction(action))
    );
  }

  #declare(form: Syntax): Found[] {
    const declarations = declarationsOf(form);
    for (const one of declarations) this.scope.signatures.set(one.name, one);
    return declarations.flatMap((one) => this.#merge(form, one));
  }

  #merge(form: Syntax, { name, takes, command, options }: Declaration): Found[] {
    const merge = this.#options(form, command, options).get(":merge");
    if (!merge || choosesOne(merge)) return [];

    // Where two rows collide, egglog sets their merge. What is said of each row must hold of it too.
    const { offset } = form;
    const list = (...items: Syntax[]): Syntax => ({ offset, items });
    const word = (atom: string) => syntaxOf(atom, offset);
    const row = list(word(name), ...takes.map((_, i) => word(`?arg${i + 1}`)));
    const facts = ["old", "new"].map((value) => list(word("="), word(value), row));
    const hasMeaning = this.scope.names.defines(name) || this.scope.isRenamed(row);
    return this.#actions(new Claims(this.source, this.scope, offset, facts), [
      hasMeaning ? list(word("set"), row, merge) : list(word("let"), word("merged"), merge),
    ]);
  }

  #stack(form: Syntax): Found[] {
    const times = headOf(argumentsOf(form)[0]) ?? "1";
    if (!/^\d{1,3}$/.test(times)) throw this.#refuse(form, `${times} is not understood here`);
    for (let i = 0; i < Number(times); i++) {
      if (headOf(form) === "push") this.scope.push();
      else if (!this.scope.pop()) throw this.#refuse(form, "no push in this file goes with it");
    }
    return [];
  }

  /** The rows of a file are harmless only in a table that says nothing of values. */
  #input(form: Syntax): Found[] {
    const name = headOf(argumentsOf(form)[0]) ?? "";
    const { kind, takes = [] } = this.scope.signatures.get(name) ?? {};
    const columns = kind === "function" ? [...takes, "value"] : takes;
    const row = syntaxOf([name, ...columns.map((_, i) => `?arg${i + 1}`)], form.offset);
    if (kind !== "constructor" && this.scope.saysNothing(row)) return [];
    throw this.#refuse(form, `the rows that it adds to ${name} are not read`);
  }

  #options(form: Syntax, command: string, items: Syntax[]): Map<string, Syntax> {
    const options = new Map<string, Syntax>();
    for (let i = 0; i < items.length; i++) {
      const word = "atom" in items[i] ? headOf(items[i])! : "a list";
      const count = word.startsWith(":") ? OPTIONS[command][word] : undefined;
      if (count === undefined || options.has(word) || !items[i + count]) {
        throw this.#refuse(form, `${word} is not understood here`);
      }
      i += count;
      options.set(word, items[i]);
    }
    return options;
  }
}

/** Whether a `:merge` such as `(max old new)` keeps one of the two values as it is. */
function choosesOne(merge: Syntax): boolean {
  return "atom" in merge
    ? merge.atom === "old" || merge.atom === "new"
    : CHOOSING_PRIMITIVE.test(headOf(merge) ?? "") && merge.items.length === 3 &&
      argumentsOf(merge).every(choosesOne);
}

/** A bare word in a schedule names a ruleset, or counts repeats. */
function onlyRunsRules(schedule: Syntax): boolean {
  const head = headOf(schedule) ?? "";
  if ("atom" in schedule || ["run", "run-with", "let-scheduler"].includes(head)) return true;
  return ["seq", "saturate", "repeat"].includes(head) && argumentsOf(schedule).every(onlyRunsRules);
}

/**
 * Herbie's rules, from version 1.4 on, wherever they stand in a Racket file. We understand Herbie's
 * own macros, and `(rule 'name 'lhs 'rhs tags)`. Any other way to make a rule is not judged.
 */

import type { Domain } from "../../language/domain.ts";
import {
  headOf,
  itemsOf,
  parseTerm,
  Reader,
  type Syntax,
  termOf,
} from "../../language/terms/syntax.ts";
import { isVariable, showTerm } from "../../language/terms/term.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { filled } from "../read_terms.ts";
import { attemptRule, type Draft, type Found, notJudged, unread } from "./draft.ts";

const RULE_MACRO = /^define-rule(s|set)?\*?$/;

/**
 * Herbie's total operators. Each is the plain operator where that has a value, and its last argument
 * elsewhere. A negative number has only whole powers, and `b` is whole exactly if sin(πb) is 0.
 */
const SOUND_OPERATORS = new Map(Object.entries({
  "sound-/ 3": "(if (== ?1 0) ?2 (/ ?0 ?1))",
  "sound-log 2": "(if (> ?0 0) (log ?0) ?1)",
  "sound-pow 3": `(if (if (== ?0 0) (> ?1 0) (if (> ?0 0) true (== (sin (* PI ?1)) 0)))
    (pow ?0 ?1) ?2)`,
}));

export function* parseHerbie(source: Source, names: Names): Generator<Found> {
  const file = new RacketFile(source, names.domain, names);
  for (const form of new Reader(source, "racket").readAll()) yield* file.rulesIn(form);
}

class RacketFile {
  constructor(private source: Source, private domain: Domain, private names: Names) {}

  /** `macro` is the name of the file's own macro in which the form stands. */
  *rulesIn(form: Syntax, macro?: string): Generator<Found> {
    if ("atom" in form) return;
    const refused = (reason: string) => unread(this.source, form.offset, reason, [form]);
    const [head = "", [, ...args]] = [headOf(form), form.items];
    if (/^define-(syntax|simple-macro)/.test(head)) {
      macro = headOf(args[0]);
      if (RULE_MACRO.test(macro ?? "")) return;
    }
    const makesRules = RULE_MACRO.test(head) || (head === "rule" && args.length >= 3);
    if (makesRules && macro !== undefined) {
      yield refused(`it stands in the macro ${macro}, which is not expanded`);
    } else if (makesRules && head === "rule") {
      yield attemptRule(form.offset, [form], () => this.#constructed(form));
    } else if (makesRules) yield* this.#defined(form);
    else if (head === "include") yield refused("an included file is not read");
    else if (
      head === "register-ruleset!" ||
      (/^(make-|add-|new-)rule!?$/.test(head) && args.length >= 2) || this.#looksLikeRule(form)
    ) {
      yield refused("this looks like a rule, but is in no define-rules");
    } else {
      // The first part of these names things, and calls nothing: (match-define (rule name a b _) r).
      const isBinding = head === "match-define" || head === "define";
      for (const item of isBinding ? args.slice(1) : form.items) yield* this.rulesIn(item, macro);
    }
  }

  #looksLikeRule(form: Syntax): boolean {
    const [first, ...sides] = itemsOf(form);
    return this.source.text[form.offset] === "[" && sides.length === 2 && "atom" in first &&
      first.atom !== "else" &&
      sides.some((side) => "items" in side && this.domain.hasOperator(headOf(side) ?? ""));
  }

  /** `(rule 'name '(+ a 0) 'a '(tags))`, in which the quote before a list is an item of its own. */
  #constructed(form: Syntax): Draft {
    const items = itemsOf(form).slice(1);
    const parts = [0, 1, 2].map((): Syntax => {
      const item = items.shift();
      if (!item || !("atom" in item) || !item.atom.startsWith("'") || items.length === 0) {
        throw notJudged(this.source, form.offset, "Racket code computes this rule");
      }
      return item.atom === "'" ? items.shift()! : { ...item, atom: item.atom.slice(1) };
    });
    return this.#draft({ offset: form.offset, items: parts }, true);
  }

  *#defined(form: Syntax): Generator<Found> {
    const [macro, [, name, ...rest]] = [headOf(form)!, itemsOf(form)];
    if (!name || "items" in name) {
      return yield this.source.error(form.offset, `expected a name after ${macro}`);
    }
    // Up to version 2.1, tags and the variables' types come first.
    const isOld = macro.startsWith("define-ruleset");
    if (isOld && "items" in (rest[0] ?? {}) && itemsOf(rest[0]).every((tag) => "atom" in tag)) {
      rest.shift();
    }
    const types = headOf(rest[0]) === "#:type" ? itemsOf(rest.splice(0, 2)[1]) : [];
    const strange = types.map((pair) => headOf(itemsOf(pair)[1]))
      .find((type) => type !== "real" && type !== "bool");
    // A single rule has its group between its name and its sides.
    const isOne = /^define-rule\*?$/.test(macro);
    for (const rule of isOne ? [{ offset: form.offset, items: [name, ...rest.slice(1)] }] : rest) {
      yield strange
        ? unread(this.source, rule.offset, `its variables may be of the type ${strange}`, [rule])
        : attemptRule(rule.offset, [rule], () => this.#draft(rule, !isOld));
    }
  }

  /** In Herbie 1.4 `PI` is a constant. Today that is written `(PI)`, and a bare name is a variable. */
  #draft(rule: Syntax, namesAreVariables: boolean): Draft {
    const { source, domain } = this;
    const items = itemsOf(rule).filter((item, i) => i < 3 || headOf(item) !== "#:unsound");
    if (items.length !== 3) {
      throw source.error(rule.offset, "expected a rule of the form [name lhs rhs]");
    }
    const [name, ...sides] = items;
    const constant = namesAreVariables &&
      sides.flatMap(leavesOf).find((atom) =>
        domain.operator(atom, 0) || atom === "TRUE" || atom === "FALSE"
      );
    if (constant) {
      const reason = `to Herbie ${constant} is a variable; the constant is written (${constant})`;
      throw notJudged(source, rule.offset, reason);
    }
    const [lhs, rhs] = sides.map((side) => this.#inDomain(side));
    const textOf = (parts: Syntax[]) => parts.map((part) => showTerm(termOf(part))).join(" ==> ");
    const written = textOf([lhs, rhs]) === textOf(sides) ? undefined : textOf(sides);
    return { offset: rule.offset, name: headOf(name), lhs, rhs, written };
  }

  #inDomain(syntax: Syntax): Syntax {
    if ("atom" in syntax) return syntax;
    const { domain, names } = this;
    const [head, { offset }] = [headOf(syntax) ?? "", syntax];
    const items = syntax.items.map((item) => this.#inDomain(item));
    const arity = items.length - 1;
    const meaning = SOUND_OPERATORS.get(`${head} ${arity}`);
    if (meaning && !names.defines(head) && domain.isFree(names.rename(head, arity))) {
      const argument = (atom: string) => isVariable(atom) ? items[Number(atom[1]) + 1] : undefined;
      return filled(parseTerm(meaning), offset, argument);
    }
    // In a domain with one sort, Herbie's `(if (!= c 0) …)` is `(if c …)`.
    const [, tested, zero, ...more] = itemsOf(items[1]);
    const isGuard = domain.sorts.length === 1 && head === "if" && headOf(items[1]) === "!=" &&
      zero && "atom" in zero && zero.atom === "0" && more.length === 0;
    return { ...syntax, items: isGuard ? items.with(1, tested) : items };
  }
}

function leavesOf(syntax: Syntax): string[] {
  return "atom" in syntax ? [syntax.atom] : syntax.items.slice(1).flatMap(leavesOf);
}

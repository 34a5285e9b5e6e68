/** The rewrites of an egglog program. */

import type { Domain } from "../../language/domain.ts";
import { InputError } from "../../support/errors.ts";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";
import { headOf, itemsOf, Reader, type Syntax } from "../../terms/syntax.ts";
import { isVariable } from "../../terms/term.ts";
import { attempt, type Draft, type Found, type Guard, Notice } from "./draft.ts";

const PRIMITIVE_SORTS = ["i64", "f64", "BigInt", "BigRat", "Rational", "bool", "String"];

/** For each of egglog's primitives, what a domain may call it. */
const PRIMITIVES = new Map(Object.entries({
  "+": "+ add",
  "-": "-- - sub",
  "*": "* mul",
  "/": "/",
  "neg": "neg - ~",
  "abs": "abs fabs",
  "min": "min fmin smin",
  "max": "max fmax smax",
  "<": "< slt",
  "<=": "<= sle",
  ">": "> sgt",
  ">=": ">= sge",
  "!=": "!= ne",
}));

export function* parseEgglog(source: Source, domain: Domain): Generator<Found> {
  const program = new Program(source, domain);
  for (const form of new Reader(source, "racket").readAll()) {
    const found = attempt(() => program.read(form));
    if (found) yield found;
  }
}

class Program {
  /** The sorts of each constructor's arguments. */
  readonly #constructors = new Map<string, string[]>();
  readonly #globals = new Map<string, Syntax>();
  /** What the rule being read has bound its names to. */
  #bound = new Map<string, Syntax>();
  /** The sort of each of its variables that stands inside a literal's constructor. */
  #primitives = new Map<string, string>();
  #size = 0;

  constructor(private source: Source, private domain: Domain) {}

  read(form: Syntax): Found | undefined {
    const [, ...rest] = itemsOf(form);
    [this.#bound, this.#primitives, this.#size] = [new Map(), new Map(), 0];
    switch ("items" in form && headOf(form)) {
      case "datatype":
        return void this.#declare(rest.slice(1));
      case "datatype*":
        return void this.#declare(
          rest.filter((sort) => headOf(sort) !== "sort").flatMap((sort) => itemsOf(sort).slice(1)),
        );
      case "constructor":
      case "function":
        return void this.#constructors.set(
          headOf(rest[0]) ?? "",
          itemsOf(rest[1]).map((sort) => headOf(sort) ?? ""),
        );
      case "let":
        return void (rest.length === 2 && this.#globals.set(headOf(rest[0]) ?? "", rest[1]));
      case "include":
        return new Notice(this.source, form.offset, "an included file is not read; name it too");
      case "rewrite":
      case "birewrite":
        return this.#rewrite(form);
      case "rule":
        return this.#rule(form);
    }
  }

  #declare(variants: Syntax[]): void {
    for (const variant of variants) {
      const sorts = itemsOf(variant).slice(1).map((sort) => headOf(sort) ?? "");
      const end = sorts.findIndex((sort) => sort.startsWith(":"));
      if ("items" in variant) {
        this.#constructors.set(headOf(variant) ?? "", end < 0 ? sorts : sorts.slice(0, end));
      }
    }
  }

  #option(items: Syntax[], name: string): Syntax | undefined {
    const at = items.findIndex((item) => "atom" in item && item.atom === name);
    return at < 0 ? undefined : items[at + 1];
  }

  #rewrite(form: Syntax): Draft {
    const [, lhs, rhs, ...options] = itemsOf(form);
    if (!rhs) throw this.source.error(form.offset, "a rewrite needs two sides");
    const draft = this.#draft(form, lhs, rhs, itemsOf(this.#option(options, ":when")));
    return { ...draft, bidirectional: headOf(form) === "birewrite" };
  }

  /** A rule is read if all that it does is to merge what it matched with one other term. */
  #rule(form: Syntax): Found | undefined {
    const [, facts, actions] = itemsOf(form).map(itemsOf);
    const [action, ...others] = actions ?? [];
    const onlyAdds = (action: Syntax) =>
      this.#constructors.has(headOf(action) ?? "") || /^universe/.test(headOf(action) ?? "");
    if (actions?.length > 0 && actions.every(onlyAdds)) return undefined;
    const [, lhs, rhs] = itemsOf(action);
    const draft = headOf(action) === "union" && rhs && others.length === 0 &&
      attempt(() => this.#draft(form, lhs, rhs, facts));
    if (draft && !(draft instanceof InputError)) return draft;
    return new Notice(
      this.source,
      form.offset,
      `left out: ${draft ? draft.reason : "a rule that is not one union"}`,
      true,
    );
  }

  #draft(form: Syntax, lhs: Syntax, rhs: Syntax, facts: Syntax[]): Draft {
    // A fact such as (= x (Num k)) names a term, or says what shape a variable has.
    const tests = facts.filter((fact) => {
      const [, ...sides] = itemsOf(fact);
      const at = headOf(fact) === "=" && sides.length === 2
        ? sides.findIndex((side) => this.#isUnbound(side))
        : -1;
      if (at < 0 || this.#mentions(sides[1 - at], headOf(sides[at])!)) return true;
      this.#bound.set(headOf(sides[at])!, sides[1 - at]);
    });
    const [left, right] = [this.#term(lhs), this.#term(rhs)];
    const name = headOf(this.#option(itemsOf(form), ":name"));
    return {
      offset: form.offset,
      name,
      lhs: left,
      rhs: right,
      guards: tests.flatMap((fact) => this.#guards(fact)),
      bidirectional: false,
    };
  }

  #isUnbound(syntax: Syntax): boolean {
    return "atom" in syntax && !this.#isLiteral(syntax) && !this.#bound.has(syntax.atom) &&
      !this.#globals.has(syntax.atom);
  }

  #isLiteral(syntax: Syntax & { atom: string }): boolean {
    return /^(-?\d|true$|false$)/.test(syntax.atom) || this.source.text[syntax.offset] === '"';
  }

  #mentions(syntax: Syntax, name: string): boolean {
    if ("items" in syntax) return syntax.items.some((item) => this.#mentions(item, name));
    return syntax.atom === name ||
      (this.#bound.has(syntax.atom) && this.#mentions(this.#bound.get(syntax.atom)!, name));
  }

  #guards(fact: Syntax): Guard[] {
    const [head, [, ...args]] = [headOf(fact) ?? "", itemsOf(fact)];
    if (head === "=" && args.length === 2) {
      return [{ equal: [this.#term(args[0]), this.#term(args[1])] }];
    }
    // That a term exists, or is in our own relation of all terms, says nothing of values.
    if (this.#constructors.has(head) || /^universe/.test(head)) return [];
    if (!PRIMITIVES.has(head)) {
      return [{
        call: head,
        args: args.map((arg) => this.#term(arg)),
        offset: fact.offset,
      }];
    }
    const sort = args.map((arg) => this.#primitiveSort(arg)).find((sort) => sort);
    if (sort) return [{ holds: this.#term(fact, sort) }];
    throw this.source.error(
      fact.offset,
      "this compares e-classes, which says nothing of their values",
    );
  }

  #primitiveSort(syntax: Syntax): string | undefined {
    if ("items" in syntax) {
      return this.#constructors.has(headOf(syntax) ?? "")
        ? undefined
        : syntax.items.slice(1).map((arg) => this.#primitiveSort(arg)).find((sort) => sort);
    }
    return this.#primitives.get(syntax.atom) ?? (/^-?\d/.test(syntax.atom) ? "i64" : undefined);
  }

  /** The term in our syntax. `sort` is given inside a literal's constructor. */
  #term(syntax: Syntax, sort?: string, depth = 0): Syntax {
    const { offset } = syntax;
    if (depth > inputLimits.depth || ++this.#size > 100_000) {
      throw this.source.error(offset, "the names here expand to too large a term");
    }
    if ("atom" in syntax) {
      const meaning = this.#isLiteral(syntax)
        ? undefined
        : this.#bound.get(syntax.atom) ?? this.#globals.get(syntax.atom);
      if (meaning) return this.#term(meaning, sort, depth + 1);
      if (sort) this.#primitives.set(syntax.atom, sort);
      const isConstant = this.#isLiteral(syntax) &&
        (sort !== "String" || this.domain.isConstant(syntax.atom));
      const mark = isConstant || isVariable(syntax.atom)
        ? ""
        : this.#isLiteral(syntax)
        ? "?$"
        : "?";
      return {
        offset,
        atom: mark + (isConstant ? syntax.atom.replace(/^(-?\d+)\.0+$/, "$1") : syntax.atom),
      };
    }
    const [head, name, args] = [syntax.items[0], headOf(syntax) ?? "", syntax.items.slice(1)];
    const sorts = this.#constructors.get(name);
    const within = (i: number) =>
      sorts ? PRIMITIVE_SORTS.find((known) => known === sorts[i]) : sort;
    const terms = args.map((arg, i) => this.#term(arg, within(i), depth + 1));
    // Without a declaration, a constructor of one number is still a literal's.
    const isNumber = !sorts && !sort && args.length === 1 &&
      /^-?\d/.test("atom" in args[0] ? args[0].atom : "");
    if (
      (sorts?.length === 1 && args.length === 1 && within(0)) || isNumber ||
      (name === "bigint" && terms.length === 1)
    ) return terms[0];
    if (
      /^(bigrat|rational)$/.test(name) && terms.length === 2 &&
      terms.every((term) => /^-?\d+$/.test(headOf(term) ?? ""))
    ) {
      return { offset, atom: terms.map(headOf).join("/").replace(/\/1$/, "") };
    }
    if (sorts || !sort || !head) return { offset, items: [...syntax.items.slice(0, 1), ...terms] };
    // Integer division truncates in egglog, and the domain's need not.
    const known = name === "/" && /^(i64|BigInt)$/.test(sort) ? undefined : PRIMITIVES.get(name);
    const own = known?.split(" ").find((op) =>
      this.domain.operator(this.domain.unalias(op, args.length), args.length)
    );
    if (!own) {
      throw this.source.error(
        head.offset,
        `${this.domain.name} has nothing that is known to mean egglog's ${name} on ${sort}`,
      );
    }
    return { offset, items: [{ offset: head.offset, atom: own }, ...terms] };
  }
}

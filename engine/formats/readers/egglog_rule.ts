/** One claim of an egglog rule, with the meaning that egglog gives it. */

import type { Domain } from "../../language/domain.ts";
import { headOf, itemsOf, type Syntax, termOf } from "../../language/terms/syntax.ts";
import {
  atomsOf,
  CONST,
  isConstVariable,
  isVariable,
  measure,
  operandsWithin,
  showTerm,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import { distinctBy } from "../../support/collections.ts";
import { attempt } from "../../support/errors.ts";
import { Fraction } from "../../support/fraction.ts";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";
import { syntaxesOf } from "../guards.ts";
import type { Names } from "../names.ts";
import { withMarks } from "../names/rewrite.ts";
import { type Draft, type NotJudged, notJudged, type Test } from "./draft.ts";
import { type Claim, PRIMITIVE } from "./egglog_claims.ts";
import { COMPARISONS, isKnownPrimitive, translatePrimitive } from "./egglog_primitives.ts";
import { argumentsOf, isPrimitiveSort, type Scope } from "./egglog_scope.ts";

const LARGEST_TERM = 100_000;

/** A term in our syntax, with its sort in egglog if that is known. */
interface Read {
  syntax: Syntax;
  sort?: string;
  /** Set if egglog's number may be too large for the domain, where only its low bits count. */
  wraps?: boolean;
}

export class EgglogRule {
  /** The names that a fact such as `(= e (Add a b))` defines. */
  readonly #defined = new Map<string, Syntax>();
  /** Our name for each variable, with its sort. */
  readonly #variables = new Map<string, { name: string; sort?: string }>();
  /** What must hold for the primitives not to fail, and then what the facts say. */
  readonly #guards: Test[] = [];
  #size = 0;
  #computes = false;
  /** Whether a names file has said what one of its facts means. */
  #hasDefinedFact = false;

  private readonly domain: Domain;
  private readonly names: Names;

  constructor(private source: Source, private scope: Scope, private claim: Claim) {
    this.domain = scope.names.domain;
    this.names = scope.names;
  }

  #refuse(reason: string): NotJudged {
    return notJudged(this.source, this.claim.offset, reason);
  }

  draft(): Draft {
    const { kind, facts, name, written, isChanged } = this.claim;
    const sides = kind === "union" ? this.#union(facts, this.claim.sides) : this.claim.sides;

    const others = facts.filter((fact) => !this.#defines(fact, false));
    // A fact to show may use names that the premises compute.
    const premises = kind === "fact" ? others.filter((fact) => !this.#defines(fact, true)) : others;
    // The premises tell which variables of the fact to show are primitives, so they come first.
    if (kind === "fact") { for (const fact of premises.splice(0)) this.#fact(fact); }
    const lhs = this.#read(sides[0]);
    const matched = new Set(Array.from(this.#variables.values(), ({ name }) => name));
    // `(= k (+ j 1))` tests `k` if the left side has it, and else defines it.
    const tests = premises.filter((fact) => !this.#defines(fact, true));
    const rhs = kind === "fact" ? lhs : this.#read(sides[1], lhs.sort);
    for (const fact of tests) this.#fact(fact);
    for (const definition of this.#defined.values()) this.#exists(definition);

    const strays = [rhs.syntax, ...this.#guards.flatMap(syntaxesOf)]
      .flatMap((syntax) => variablesOf(termOf(syntax))).filter((name) => !matched.has(name));
    const isImplication = kind === "fact" ||
      (strays.length > 0 && (this.#hasDefinedFact || this.#mergesParts(strays)));
    if (strays.length > 0 && !isImplication) {
      throw this.#refuse(`${strays[0]} is not on its left side`);
    }
    if (kind === "birewrite" && this.#computes) {
      throw this.#refuse("it computes, and so cannot go both ways");
    }
    const variables = [...this.#variables.values()].filter(({ name }) =>
      isImplication || matched.has(name)
    );
    const marks = variables.flatMap(({ name, sort = "" }) => [
      ...Object.hasOwn(this.domain.spec.sorts ?? {}, sort) ? [`${name}:${sort}`] : [],
      ...isPrimitiveSort(sort) ? [name + CONST] : [],
    ]);
    return {
      offset: this.claim.offset,
      name,
      written: isImplication || (isChanged && kind !== "birewrite") ? written : undefined,
      isImplication,
      lhs: lhs.syntax,
      rhs: rhs.syntax,
      guards: distinctBy(
        this.#guards,
        (guard) =>
          JSON.stringify([
            Object.keys(guard),
            "call" in guard && guard.call,
            syntaxesOf(guard).map(termOf),
          ]),
      ),
      marks,
      integers: variables.filter(({ sort }) => sort === "i64").map(({ name }) => name),
      bidirectional: kind === "birewrite",
    };
  }

  /**
   * Whether the facts match each of these variables, and have no table that may relate them in some
   * unknown way. `(rule ((= (Add a b) (Add a c))) ((union b c)))` says that `a + b = a + c` implies `b = c`.
   */
  #mergesParts(variables: string[]): boolean {
    const { kind, facts } = this.claim;
    const inFacts = atomsOf(facts.map(termOf)).map((atom) => this.#variables.get(atom)?.name);
    return kind === "union" && variables.every((name) => inFacts.includes(name)) &&
      this.#guards.every((guard) => !("call" in guard));
  }

  /** The two terms of a `union`, with the one that its facts match first. */
  #union(facts: Syntax[], sides: Syntax[]): Syntax[] {
    const inFacts = new Set(facts.flatMap((fact) => operandsWithin(termOf(fact))).map(showTerm));
    // The facts may have both sides: in `(= e (Add a b))`, `e` stands for the larger and `a` for a part.
    const definitions = facts.filter((fact) => headOf(fact) === "=").map((fact) =>
      itemsOf(fact).slice(1).map(termOf)
    );
    const size = (side: Term) =>
      !inFacts.has(showTerm(side)) ? 0 : Math.max(
        ...[[side], ...definitions.filter((pair) => pair.includes(side))].flat().map((term) =>
          measure("atoms", term)
        ),
      );
    const sizes = sides.map((side) => size(termOf(side)));
    const at = sizes[1] > sizes[0] ? 1 : 0;
    if (sizes[at] === 0) throw this.#refuse("it does not match either of the terms that it merges");
    return [sides[at], sides[1 - at]];
  }

  /** Takes a fact of the form `(= name term)` as a definition, if the name is free to have one. */
  #defines(fact: Syntax, computed: boolean): boolean {
    const sides = argumentsOf(fact);
    if (fact.isOwn || headOf(fact) !== "=" || sides.length !== 2) return false;
    const at = sides.findIndex((side) => "atom" in side && !side.isOwn && this.#isFree(side.atom));
    if (at < 0) return false;
    const [name, term] = [headOf(sides[at])!, sides[1 - at]];
    const isCall = "items" in term && !this.#isConstructed(term);
    if (isCall !== computed || this.#mentions(term, name)) return false;
    this.#defined.set(name === "_" ? `_ ${fact.offset}` : name, term);
    return true;
  }

  #isConstructed(term: Syntax): boolean {
    return term.isOwn || headOf(term) === PRIMITIVE || this.scope.isConstructor(term);
  }

  #isFree(atom: string): boolean {
    return !sortOfLiteral(atom) && !this.#defined.has(atom) && !this.#variables.has(atom) &&
      !this.#global(atom);
  }

  #global(atom: string): Syntax | undefined {
    const { globals } = this.scope;
    const other = atom.startsWith("$") ? atom.slice(1) : `$${atom}`;
    if (!globals.has(atom) && globals.has(other)) {
      throw this.#refuse(`versions of egglog differ on whether ${atom} is ${other}`);
    }
    if (!globals.has(atom) && atom.startsWith("$")) {
      throw this.#refuse(`no let in this file defines ${atom}`);
    }
    return globals.get(atom);
  }

  #mentions(syntax: Syntax, name: string): boolean {
    if ("items" in syntax) return syntax.items.some((item) => this.#mentions(item, name));
    const definition = this.#defined.get(syntax.atom);
    return syntax.atom === name || (definition !== undefined && this.#mentions(definition, name));
  }

  #fact(fact: Syntax): void {
    const [head, [, ...args]] = [headOf(fact) ?? "", itemsOf(fact)];
    const signature = this.scope.signatures.get(head);
    if (fact.isOwn) {
      this.#hasDefinedFact = true;
      return void this.#guards.push({ holds: this.#read(fact).syntax });
    }
    if ("atom" in fact || signature?.kind === "constructor") return this.#exists(fact);
    // The arguments of such a fact may be types, or anything else that we cannot read.
    if (this.scope.saysNothing(fact)) {
      const blanks = args.map(({ offset }) => ({ offset, atom: "_" }));
      // A verdict names the guards that it ignored, but not those of our own exports.
      if (this.names.expand(head, blanks)) {
        this.#guards.push({ call: head, args: blanks, offset: fact.offset });
      }
      return;
    }
    const isComputation = !signature && !this.names.defines(head) && !COMPARISONS.includes(head) &&
      isKnownPrimitive(head.replace(/^bool-/, ""));
    if (head === "guard" && args.length === 1) {
      this.#guards.push({ holds: this.#read(args[0], "bool").syntax });
    } else if (isComputation) {
      // As a fact, `(% a b)` says only that it has a result. So does `(bool-> a 0)`, which may be false.
      this.#primitive(fact, head, args.map((arg) => this.#read(arg, this.#primitiveSort(arg))));
    } else if (signature || !COMPARISONS.includes(head)) {
      this.#guards.push({
        call: head,
        args: args.map((arg, i) => this.#read(arg, signature?.takes[i]).syntax),
        offset: fact.offset,
      });
    } else {
      const sides = args.map((arg) => this.#read(arg, this.#primitiveSort(arg)));
      if (sides.some(({ sort }) => isPrimitiveSort(sort))) {
        this.#guards.push({ holds: this.#primitive(fact, head, sides).syntax });
      } else if (head === "=" && sides.length === 2) {
        this.#guards.push({ equal: [sides[0].syntax, sides[1].syntax] });
      } else {
        throw this.#refuse(`its ${head} compares e-classes, which says nothing of their values`);
      }
    }
  }

  /** The sort of `m` in `(> m n)` may show only in another fact, such as `(= p (Num m))`. */
  #primitiveSort(syntax: Syntax): string | undefined {
    if (!("atom" in syntax)) return undefined;
    const definition = this.#defined.get(syntax.atom);
    return this.claim.primitives.get(syntax.atom) ??
      (definition && this.#primitiveSort(definition));
  }

  /** That a term of constructors exists says nothing of values, but that a call has a result does. */
  #exists(syntax: Syntax): void {
    if ("atom" in syntax) return;
    const signature = this.scope.signatures.get(headOf(syntax) ?? "");
    if (this.#isConstructed(syntax)) { for (const arg of syntax.items.slice(1)) this.#exists(arg); }
    else if (signature) this.#fact(syntax);
    else this.#read(syntax);
  }

  /** `sort` is what the term's place calls for. */
  #read(syntax: Syntax, sort?: string, depth = 0): Read {
    this.#size++;
    if (depth > inputLimits.depth || this.#size > LARGEST_TERM) {
      throw this.source.error(syntax.offset, "the names here expand to too large a term");
    }
    if ("atom" in syntax) return syntax.isOwn ? { syntax } : this.#atom(syntax, sort, depth);
    const [name, args] = [headOf(syntax) ?? "", syntax.items.slice(1)];
    if (syntax.isOwn) {
      return {
        syntax: {
          ...syntax,
          items: [
            syntax.items[0],
            ...args.map((arg) => this.#read(arg, undefined, depth + 1).syntax),
          ],
        },
      };
    }
    if (name === PRIMITIVE) {
      const marks = headOf(args[1])!;
      const primitive = !isConstVariable(marks)
        ? headOf(args[2])
        : marks.endsWith(`:${this.domain.truthSort?.name}`) && this.domain.truthSort!.spec.values
        ? "bool"
        : "i64";
      return {
        syntax: withMarks(this.domain, this.#read(args[0], primitive, depth + 1).syntax, marks),
      };
    }
    const [, digits] =
      name === "from-string" && args.length === 1 && /^"(-?\d+)"$/.exec(headOf(args[0]) ?? "") ||
      [];
    if (digits) return { syntax: { offset: syntax.offset, atom: digits }, sort: "BigInt" };
    const signature = this.scope.signatures.get(name);
    const isUndeclaredLeaf = !signature && name !== "bigint" && !isPrimitiveSort(sort) &&
      args.length === 1 &&
      (this.scope.leafKind(name) !== undefined ||
        sortOfLiteral(headOf(args[0]) ?? "") !== undefined);
    if (
      isUndeclaredLeaf ||
      (signature?.kind === "constructor" && args.length === 1 &&
        isPrimitiveSort(signature.takes[0]))
    ) {
      const leaf = this.#leaf(
        name,
        args[0],
        signature?.takes[0] ?? sortOfLiteral(headOf(args[0]) ?? "") ?? "i64",
        depth,
      );
      // In `wasm` a literal has its sort in it.
      const typed = `${signature?.gives.replace(/_$/, "")}.const ${headOf(leaf)}`;
      if (leaf) {
        return {
          syntax: this.domain.isConstant(typed) ? { offset: leaf.offset, atom: typed } : leaf,
          sort: signature?.gives,
        };
      }
    }
    const parts = args.map((arg, i) =>
      this.#read(arg, signature?.takes[i] ?? this.#primitiveSort(arg), depth + 1)
    );
    if (!signature && (isPrimitiveSort(sort) || parts.some((part) => isPrimitiveSort(part.sort)))) {
      return this.#primitive(syntax, name, parts);
    }
    if (signature && signature.kind !== "constructor" && !this.scope.isRenamed(syntax)) {
      throw this.source.error(
        syntax.offset,
        `${name} is a function of the program; say what it means with a line "${name} = …" in a --names file`,
      );
    }
    return {
      syntax: {
        offset: syntax.offset,
        items: [...syntax.items.slice(0, 1), ...parts.map((part) => part.syntax)],
      },
      sort: signature?.gives,
    };
  }

  #atom(
    { atom, offset }: Syntax & { atom: string },
    sort: string | undefined,
    depth: number,
  ): Read {
    const own = sortOfLiteral(atom);
    if (own) {
      const text = own === "String" ? atom.slice(1, -1) : plainNumber(this.domain, atom);
      if (
        own === "f64" && Number(atom) === 0 &&
        this.domain.sorts.some(({ corners }) => corners.some((value) => Object.is(value, -0)))
      ) {
        throw this.#refuse(
          `egglog takes 0.0 and -0.0 for one number, and ${this.domain.name} does not`,
        );
      }
      if (own === "String" && !this.domain.isConstant(text)) {
        throw this.#refuse(`${atom} is no constant of ${this.domain.name}`);
      }
      const wraps = own === "i64" && this.domain.sorts.some((sort) =>
        sort.literal(text) !== undefined
      ) &&
        !this.domain.sorts.some((sort) =>
          sort.literal(text) !== undefined && sort.show(sort.literal(text)) === text
        );
      return { syntax: { offset, atom: text }, sort: own, wraps };
    }
    const meaning = this.#defined.get(atom) ?? this.#global(atom);
    if (meaning) return this.#read(meaning, sort, depth + 1);
    const variable = this.#variable(atom === "_" ? `_ ${offset}` : atom, atom);
    variable.sort ??= sort;
    return { syntax: { offset, atom: variable.name }, sort: variable.sort };
  }

  /** Different variables get different names, though `a` and `?a` are spelled alike. */
  #variable(key: string, spelling: string): { name: string; sort?: string } {
    return this.#variables.getOrInsertComputed(key, () => {
      const taken = Array.from(this.#variables.values(), ({ name }) => name);
      const wanted = `?${spelling.replace(/^\?(?=.)/, "").replace(/[^\p{L}\p{N}_'.-]/gu, "_")}`;
      let name = wanted;
      for (let n = 2; taken.includes(name); n++) name = `${wanted}${n}`;
      return { name };
    });
  }

  /** A constructor of one primitive. Undefined if it is an operator of the domain. */
  #leaf(constructor: string, arg: Syntax, sort: string, depth: number): Syntax | undefined {
    const isOperator = this.domain.operator(this.names.rename(constructor, 1), 1) !== undefined;
    const kind = this.scope.leafKind(constructor);
    if (kind === "literal") return this.#read(arg, sort, depth + 1).syntax;
    if (kind === "variable") {
      // A variable of the user's language can have any value, so it is one of ours.
      if ("items" in arg || this.#defined.has(arg.atom) || this.#global(arg.atom)) {
        throw this.#refuse(`it computes the name of a ${constructor}`);
      }
      const key = `${constructor} ${arg.atom === "_" ? arg.offset : arg.atom}`;
      const spelling = sort === "String" || !sortOfLiteral(arg.atom)
        ? arg.atom.replaceAll('"', "")
        : constructor + arg.atom;
      const variable = this.#variable(key, spelling);
      variable.sort ??= this.scope.signatures.get(constructor)?.gives;
      return { offset: arg.offset, atom: variable.name };
    }
    if (isOperator) return undefined;
    throw this.source.error(
      arg.offset,
      `${constructor} has no meaning yet; in a --names file, add the line "${constructor} = literal" or "${constructor} = variable"`,
    );
  }

  #primitive({ offset }: Syntax, name: string, args: Read[]): Read {
    const texts = args.map(({ syntax }) => "atom" in syntax ? syntax.atom : "");
    if (name === "bigint" && args.length === 1) return { ...args[0], sort: "BigInt" };
    if (
      /^(bigrat|rational)$/.test(name) && args.length === 2 &&
      texts.every((text) => /^-?\d+$/.test(text)) && Number(texts[1]) !== 0
    ) {
      return {
        syntax: { offset, atom: String(Fraction.of(BigInt(texts[0]), BigInt(texts[1]))) },
        sort: name === "bigrat" ? "BigRat" : "Rational",
      };
    }
    const sort = args.map(({ sort }) => sort).find(isPrimitiveSort) ?? "";
    const plain = name.replace(/^bool-/, "");
    const found = translatePrimitive(this.domain, plain, sort, args.length);
    // The low bits of a sum, a product or a mask depend on low bits alone. Nothing else does.
    const wraps = args.some((arg) => arg.wraps);
    if (!found || (wraps && !/^([-+*&|^]|not-i64)$/.test(name))) {
      throw this.#refuse(
        `${this.domain.name} has nothing that is known to mean egglog's ${name}${
          sort && ` on ${sort}`
        } here`,
      );
    }
    const fill = (term: Term): Syntax =>
      typeof term !== "string"
        ? { offset, isOwn: true, items: term.map(fill) }
        : isVariable(term)
        ? args[Number(term.slice(1))].syntax
        : { offset, atom: term };
    for (const condition of found.conditions) {
      const holds = fill(condition);
      if (!isPlainlyTrue(this.domain, termOf(holds))) this.#guards.push({ holds });
    }
    const isTest = COMPARISONS.includes(plain);
    this.#computes ||= !isTest;
    return { syntax: fill(found.value), sort: isTest ? "bool" : sort, wraps: wraps || found.wraps };
  }
}

/** One of egglog's numbers, such as `+0`, `1.` or `1E3`, as the domain can read it. */
function plainNumber(domain: Domain, atom: string): string {
  const text = atom.replace(/^\+/, "").replace(/^(-?)\./, "$10.").replace(/\.0*(?=e|$)/i, "")
    .replace(/^(-?)0+(?=\d)/, "$1");
  const [, digits, exponent] = /^(.*)e([-+]?\d{1,3})$/i.exec(text) ?? [];
  if (digits === undefined || domain.isConstant(text)) return text;
  const [number, scale] = [
    Fraction.parse(digits)!,
    Fraction.of(10n ** BigInt(Math.abs(Number(exponent)))),
  ];
  return (Number(exponent) < 0 ? number.div(scale) : number.mul(scale)).toDecimal();
}

function sortOfLiteral(atom: string): string | undefined {
  if (atom.startsWith('"')) return "String";
  if (atom === "true" || atom === "false") return "bool";
  if (/^[-+]?\d+$/.test(atom)) return "i64";
  return /^([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|-?inf|NaN)$/.test(atom) ? "f64" : undefined;
}

/** Whether a condition has no variable and holds, as that the divisor 2 is not 0. */
function isPlainlyTrue(domain: Domain, condition: Term): boolean {
  return variablesOf(condition).length === 0 &&
    attempt(() => domain.truthSort!.isTrue(domain.compile(condition, [])([]))) === true;
}

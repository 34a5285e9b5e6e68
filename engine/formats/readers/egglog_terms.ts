/**
 * The terms of one egglog rule, in our syntax. `(Add x (Num (+ n 1)))` becomes `(Add ?x (+ ?n 1))`,
 * where `?n` is an i64, and names that a fact or a `let` defines are written out.
 */

import type { Domain } from "../../language/domain.ts";
import type { Sort } from "../../language/sort.ts";
import { headOf, type Syntax, termOf } from "../../language/terms/syntax.ts";
import { isConstVariable, isVariable, type Term, variablesOf } from "../../language/terms/term.ts";
import { attempt } from "../../support/errors.ts";
import { Fraction } from "../../support/fraction.ts";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";
import { withMarks } from "../names/rewrite.ts";
import { type NotJudged, notJudged, type Test } from "./draft.ts";
import { type Claim, PRIMITIVE } from "./egglog_claims.ts";
import { COMPARISONS, translatePrimitive } from "./egglog_primitives.ts";
import { isPrimitiveSort, type Scope } from "./egglog_scope.ts";

const LARGEST_TERM = 100_000;

/** A term in our syntax, with its sort in egglog if that is known. */
interface Read {
  syntax: Syntax;
  sort?: string;
  /** Set if egglog's number may be too large for the domain, where only its low bits count. */
  wraps?: boolean;
}

export class EgglogTerms {
  /** The names that a fact such as `(= e (Add a b))` defines. */
  readonly defined = new Map<string, Syntax>();
  /** Our name for each variable, with its sort. */
  readonly variables = new Map<string, { name: string; sort?: string }>();
  /** Whether a term has had a primitive other than a comparison. */
  computes = false;
  #size = 0;
  private readonly domain: Domain;

  /** `guards` takes what must hold for the primitives not to fail. */
  constructor(
    private source: Source,
    private scope: Scope,
    private claim: Claim,
    private guards: Test[],
  ) {
    this.domain = scope.names.domain;
  }

  refuse(reason: string): NotJudged {
    return notJudged(this.source, this.claim.offset, reason);
  }

  /** Whether an atom is a name that stands for nothing yet. */
  isFree(atom: string): boolean {
    return !sortOfLiteral(atom) && !this.defined.has(atom) && !this.variables.has(atom) &&
      !this.#global(atom);
  }

  #global(atom: string): Syntax | undefined {
    const { globals } = this.scope;
    const other = atom.startsWith("$") ? atom.slice(1) : `$${atom}`;
    if (!globals.has(atom) && globals.has(other)) {
      throw this.refuse(`versions of egglog differ on whether ${atom} is ${other}`);
    }
    if (!globals.has(atom) && atom.startsWith("$")) {
      throw this.refuse(`no let in this file defines ${atom}`);
    }
    return globals.get(atom);
  }

  /** The arguments of a primitive. The sort of `m` in `(> m n)` may show only in another fact, such as `(= p (Num m))`. */
  operands(args: Syntax[], takes: string[] = [], depth = 0): Read[] {
    const sortOf = (arg?: Syntax): string | undefined =>
      arg && "atom" in arg
        ? this.claim.primitives.get(arg.atom) ?? sortOf(this.defined.get(arg.atom))
        : undefined;
    return args.map((arg, i) => this.read(arg, takes[i] ?? sortOf(arg), depth));
  }

  /** `sort` is what the term's place calls for. */
  read(syntax: Syntax, sort?: string, depth = 0): Read {
    this.#size++;
    if (depth > inputLimits.depth || this.#size > LARGEST_TERM) {
      throw this.source.error(syntax.offset, "the names here expand to too large a term");
    }
    if ("atom" in syntax) return syntax.isOwn ? { syntax } : this.#atom(syntax, sort, depth);
    const [name, args] = [headOf(syntax) ?? "", syntax.items.slice(1)];
    const withArguments = (parts: Read[]): Syntax => ({
      ...syntax,
      items: [...syntax.items.slice(0, 1), ...parts.map((part) => part.syntax)],
    });
    if (syntax.isOwn) {
      return { syntax: withArguments(args.map((arg) => this.read(arg, undefined, depth + 1))) };
    }
    if (name === PRIMITIVE) {
      const [marks, { truthSort }] = [headOf(args[1])!, this.domain];
      const isTruth = marks.endsWith(`:${truthSort?.name}`) && truthSort!.spec.values;
      const primitive = !isConstVariable(marks) ? headOf(args[2]) : isTruth ? "bool" : "i64";
      return {
        syntax: withMarks(this.domain, this.read(args[0], primitive, depth + 1).syntax, marks),
      };
    }
    const leaf = args.length === 1 ? this.#leaf(name, args[0], sort, depth) : undefined;
    if (leaf) return leaf;
    const signature = this.scope.signatures.get(name);
    const parts = this.operands(args, signature?.takes, depth + 1);
    if (!signature && (isPrimitiveSort(sort) || parts.some((part) => isPrimitiveSort(part.sort)))) {
      return this.primitive(syntax, name, parts);
    }
    if (signature && signature.kind !== "constructor" && !this.scope.isRenamed(syntax)) {
      throw this.source.error(
        syntax.offset,
        `${name} is a function of the program; say what it means with a line "${name} = …" in a --names file`,
      );
    }
    return { syntax: withArguments(parts), sort: signature?.gives };
  }

  #atom(
    { atom, offset }: Syntax & { atom: string },
    sort: string | undefined,
    depth: number,
  ): Read {
    if (sortOfLiteral(atom)) return this.#literal(atom, offset);
    const meaning = this.defined.get(atom) ?? this.#global(atom);
    if (meaning) return this.read(meaning, sort, depth + 1);
    const variable = this.#variable(atom === "_" ? `_ ${offset}` : atom, atom);
    variable.sort ??= sort;
    return { syntax: { offset, atom: variable.name }, sort: variable.sort };
  }

  #literal(atom: string, offset: number): Read {
    const [sort, { domain }] = [sortOfLiteral(atom), this];
    const text = sort === "String" ? atom.slice(1, -1) : plainNumber(domain, atom);
    const hasNegativeZero = ({ corners }: Sort) => corners.some((value) => Object.is(value, -0));
    if (sort === "f64" && Number(atom) === 0 && domain.sorts.some(hasNegativeZero)) {
      throw this.refuse(`egglog takes 0.0 and -0.0 for one number, and ${domain.name} does not`);
    }
    if (sort === "String" && !domain.isConstant(text)) {
      throw this.refuse(`${atom} is no constant of ${domain.name}`);
    }
    const wraps = sort === "i64" && domain.sorts.some((own) => own.literal(text) !== undefined) &&
      !domain.sorts.some((own) => own.holdsExactly(text));
    return { syntax: { offset, atom: text }, sort, wraps };
  }

  /** Different variables get different names, though `a` and `?a` are spelled alike. */
  #variable(key: string, spelling: string): { name: string; sort?: string } {
    return this.variables.getOrInsertComputed(key, () => {
      const taken = Array.from(this.variables.values(), ({ name }) => name);
      const wanted = `?${spelling.replace(/^\?(?=.)/, "").replace(/[^\p{L}\p{N}_'.-]/gu, "_")}`;
      let name = wanted;
      for (let n = 2; taken.includes(name); n++) name = `${wanted}${n}`;
      return { name };
    });
  }

  /** A call of one argument, if it makes a literal or a variable. `wanted` is the sort that its place calls for. */
  #leaf(name: string, arg: Syntax, wanted: string | undefined, depth: number): Read | undefined {
    const { domain, scope } = this;
    const [signature, word, { offset }] = [scope.signatures.get(name), headOf(arg) ?? "", arg];
    if (name === "from-string" && /^"-?\d+"$/.test(word)) {
      return { syntax: { offset, atom: word.slice(1, -1) }, sort: "BigInt" };
    }
    const isLeaf = signature
      ? signature.kind === "constructor" && isPrimitiveSort(signature.takes[0])
      : name !== "bigint" && !isPrimitiveSort(wanted) &&
        (scope.leafKind(name) ?? sortOfLiteral(word));
    if (!isLeaf) return undefined;
    const [takes, sort] = [signature?.takes[0] ?? sortOfLiteral(word) ?? "i64", signature?.gives];
    const isOperator = domain.operator(scope.names.rename(name, 1), 1) !== undefined;
    const kind = scope.leafKind(name);
    if (kind === "literal") {
      const { syntax } = this.read(arg, takes, depth + 1);
      // In `wasm` a literal has its sort in it.
      const atom = `${sort?.replace(/_$/, "")}.const ${headOf(syntax)}`;
      return { syntax: domain.isConstant(atom) ? { offset: syntax.offset, atom } : syntax, sort };
    }
    if (kind === "variable") {
      // A variable of the user's language can have any value, so it is one of ours.
      if ("items" in arg || this.defined.has(word) || this.#global(word)) {
        throw this.refuse(`it computes the name of a ${name}`);
      }
      const spelling = takes === "String" || !sortOfLiteral(word)
        ? word.replaceAll('"', "")
        : name + word;
      const variable = this.#variable(`${name} ${word === "_" ? offset : word}`, spelling);
      variable.sort ??= sort;
      return { syntax: { offset, atom: variable.name }, sort };
    }
    if (isOperator) return undefined;
    throw this.source.error(
      offset,
      `${name} has no meaning yet; in a --names file, add the line "${name} = literal" or "${name} = variable"`,
    );
  }

  primitive({ offset }: Syntax, name: string, args: Read[]): Read {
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
      throw this.refuse(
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
      if (!isPlainlyTrue(this.domain, termOf(holds))) this.guards.push({ holds });
    }
    const isTest = COMPARISONS.includes(plain);
    this.computes ||= !isTest;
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

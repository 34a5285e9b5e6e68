/** What the names in an egglog program stand for, at one point of it. */

import { headOf, itemsOf, type Syntax } from "../../language/terms/syntax.ts";
import type { Names } from "../names.ts";
import type { LeafKind } from "../names/lines.ts";
import { constructorNames } from "../vocabulary.ts";

export interface Signature {
  kind: "constructor" | "function" | "relation";
  takes: string[];
  gives: string;
}

/** What people call the constructor of a literal, and of a variable of their own language. */
const LITERAL_NAME =
  /^(Num(ber)?|Lit(eral)?|Const(ant)?|Int(eger)?|Imm|Bool(ean)?|Float|Real|Rat(ional)?)$/i;
const VARIABLE_NAME = /^(Var(iable)?|Sym(bol)?|Id(ent(ifier)?)?|Name|Param|Arg)$/i;

/** The relations of our own exports. They say where a rule may fire, and nothing of values. */
const OUR_RELATION = /^(universe|has-value)/;

const prefixed = (prefix: string, words: string) => words.split(" ").map((word) => prefix + word);

/** The primitives of egglog 3 that only compute a result. */
const PURE_PRIMITIVES = new Set([
  ..."+ - * / % ^ & | << >> < <= > >= = != => and or not xor guard not-i64 not-Z".split(" "),
  ..."min max abs neg log log2 exp pow sqrt cbrt floor ceil round bits numer denom".split(" "),
  ..."bigint bigrat rational from-string count-matches replace value-eq pair".split(" "),
  ...prefixed("bool-", "= != < <= > >="),
  ...prefixed("to-", "i64 f64 string"),
  ...prefixed("ordering-", "min max"),
  ...prefixed("pair-", "first second"),
  ...prefixed("vec-", "of empty get set push pop append remove range length contains not-contains"),
  ...prefixed("set-", "of empty get insert remove union diff intersect length"),
  ...prefixed("set-", "contains not-contains"),
  ...prefixed("map-", "of empty get insert remove length contains not-contains"),
  ...prefixed("multiset-", "of single pick pick-max insert remove sum subtract intersection"),
  ...prefixed("multiset-", "length count contains not-contains"),
]);

export function isPrimitiveSort(sort: string | undefined): boolean {
  return /^(i64|f64|BigInt|BigRat|Rational|bool|String|Unit)$/.test(sort ?? "");
}

/** What a constructor of one primitive makes, if a names file or its usual name tells. */
export function leafKindOf(names: Names, constructor: string): LeafKind | undefined {
  const suffix = names.domain.sorts.slice(1).find(({ name }) =>
    constructor.length > name.length && constructor.endsWith(name)
  );
  const plain = constructor.slice(0, constructor.length - (suffix?.name.length ?? 0));
  return names.leafKind(constructor) ??
    (LITERAL_NAME.test(plain) ? "literal" : VARIABLE_NAME.test(plain) ? "variable" : undefined);
}

/** Each list in some syntax, outermost first. */
export function listsIn(syntax: Syntax): Syntax[] {
  return "atom" in syntax ? [] : [syntax, ...syntax.items.flatMap(listsIn)];
}

export const argumentsOf = (call: Syntax | undefined): Syntax[] => itemsOf(call).slice(1);

export class Scope {
  signatures = new Map<string, Signature>();
  globals = new Map<string, Syntax>();
  /** What each `pop` goes back to. */
  readonly #pushed: [Map<string, Signature>, Map<string, Syntax>][] = [];
  /** The names that the program applies where a term belongs, as in a side of a `rewrite`. */
  readonly #termHeads: ReadonlySet<string | undefined>;
  readonly #usualWords: ReadonlySet<string>;

  constructor(
    readonly names: Names,
    program: readonly Syntax[],
    private isOurs: boolean,
  ) {
    this.#termHeads = new Set(
      program.flatMap(listsIn)
        .filter((list) => ["rewrite", "birewrite", "union", "="].includes(headOf(list) ?? ""))
        .flatMap((list) => argumentsOf(list).slice(0, 2).flatMap(listsIn).map(headOf)),
    );
    this.#usualWords = new Set(constructorNames(names.domain).values());
  }

  push(): void {
    this.#pushed.push([new Map(this.signatures), new Map(this.globals)]);
  }

  /** False if nothing was pushed. */
  pop(): boolean {
    const earlier = this.#pushed.pop();
    if (earlier) [this.signatures, this.globals] = earlier;
    return earlier !== undefined;
  }

  signatureOf(call: Syntax | undefined): Signature | undefined {
    return call && "items" in call && !call.isOwn
      ? this.signatures.get(headOf(call) ?? "")
      : undefined;
  }

  /** Whether a names line such as `Add = +` makes an operator of what is called. */
  isRenamed(call: Syntax): boolean {
    const name = headOf(call) ?? "";
    return ![name, "true"].includes(this.names.rename(name, argumentsOf(call).length));
  }

  /** A file may leave its declarations to another, so a name that is renamed counts as a constructor. */
  isConstructor(call: Syntax): boolean {
    const signature = this.signatureOf(call);
    return signature ? signature.kind === "constructor" : this.isRenamed(call);
  }

  /**
   * Whether a call is a term, and no statement. As a fact, the term `(Less a b)` only says that the
   * e-graph has it, and as an action it only adds itself. Neither says that `a` is less than `b`.
   */
  isTerm(call: Syntax): boolean {
    const signature = this.signatureOf(call);
    return signature
      ? signature.kind !== "relation"
      : this.isRenamed(call) || this.#termHeads.has(headOf(call));
  }

  /** The rows that evaluating some expressions adds to relations, as `(let t (nonzero e))` does. */
  rowsAddedBy(expressions: Syntax[]): Syntax[] {
    return expressions.flatMap(listsIn).filter((call) => {
      // Of what another file declares, a name in capitals is most likely a constructor.
      const name = headOf(call) ?? "";
      const mayBeRow = this.signatureOf(call) ||
        (this.names.defines(name) && !/^\p{Lu}/u.test(name));
      return mayBeRow && !this.isTerm(call);
    });
  }

  /** Whether a row of a table says nothing of values, as after the names line `seen(?a) = true`. */
  saysNothing(row: Syntax): boolean {
    const name = headOf(row) ?? "";
    if (this.isOurs && OUR_RELATION.test(name)) return true;
    return this.names.expand(name, argumentsOf(row))?.length === 0;
  }

  leafKind(constructor: string): LeafKind | undefined {
    return leafKindOf(this.names, constructor);
  }

  /** The first call in an expression that may do anything, such as a primitive written in Rust. */
  unknownCall(expression: Syntax): Syntax | undefined {
    if (itemsOf(expression).length === 0) return undefined;
    const name = headOf(expression) ?? "";
    if (!this.signatures.has(name) && !PURE_PRIMITIVES.has(name)) {
      // The pattern `(Bop (Add) ?a ?b)` of a names file vouches for `Add` too.
      if (this.names.defines(name)) return undefined;
      const isKnown = this.isRenamed(expression) || this.#usualWords.has(name) ||
        this.names.domain.hasOperator(name) || this.leafKind(name) !== undefined;
      if (!isKnown) return expression;
    }
    return argumentsOf(expression).values().map((arg) => this.unknownCall(arg)).find(Boolean);
  }
}

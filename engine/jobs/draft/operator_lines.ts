/** Weighs the evidence on each operator: first its folder, then its variant and its name. */

import type { Domain } from "../../language/domain.ts";
import {
  isVariable,
  showTerm,
  subterms,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import { BY_SIGN, hasFractions, inDomain, isKindOf, parametersFor } from "./concepts.ts";
import { type Folding, type Language, variantFor } from "./language.ts";
import { type DraftLine, suggestion } from "./lines.ts";
import type { Call } from "./uses.ts";
import type { Values } from "./values.ts";
import { conceptsOf, gateOf } from "./words.ts";

/** What a name alone leaves open. */
const CHOICES: Record<string, string> = {
  mac: "the first operand is the accumulator",
  fma: "the last operand is added",
};

const SHIFT = /^(shl|shr|[la]shr)$/;
const LANES = /^(lit_?)?vec(tor)?\d*$/i;

/** The connectives that a name from arithmetic may stand for. */
const ON_TRUTH: Record<string, string[]> = { mul: ["and"], add: ["or", "xor"], ne: ["xor"] };

interface Hints {
  concepts: string[];
  why: string;
  /** Whether there is evidence that disagrees or is not understood, so that the name must not decide. */
  isUnknown?: boolean;
  folding?: Folding;
}

/** The concepts that fit all that is said of an operator, and where that is said. */
export function hintsOf(language: Language | undefined, { name, args }: Call): Hints {
  const variant = variantFor(language, name, args.length);
  const [spelled, declared] = [variant?.spelling ?? name, variant?.name ?? name]
    .map((own) => conceptsOf(own, args.length));
  const specific = (concept: string) => declared.find((own) => isKindOf(own, concept));
  const named = spelled.length > 0 && declared.length > 0
    ? spelled.flatMap((concept) =>
      specific(concept) ?? (declared.some((own) => isKindOf(concept, own)) ? concept : [])
    )
    : [...spelled, ...declared];
  const why = variant?.spelling ? `"${variant.spelling}" = ${variant.name}` : "its name";
  if (named.length === 0 && spelled.length > 0) return disagreement(why);
  const folding = variant && language!.folder.get(variant.name);
  if (!folding) return { concepts: named, why };

  const folded = `its folder computes ${folding.text}`;
  if (!folding.concept) {
    return { concepts: named, why: `${folded}, which is not understood`, isUnknown: true };
  }
  // On truth values, `!=` is a sum modulo 2, and `&&` a product.
  const isTruth = `${language!.literals}` === "bool";
  const computed = isTruth && folding.concept === "ne" ? "xor" : folding.concept;
  const fits = named.length === 0 ||
    named.some((own) =>
      isKindOf(own, computed) || isKindOf(computed, own) ||
      (isTruth && ON_TRUTH[own]?.includes(computed))
    );
  // A slip in a rule that folds constants has to be found, and not taken for the meaning.
  const isReordered = folding.order.some((index, i) => index !== i);
  if (folding.isRule && named.length > 0 && (!fits || (isReordered && !SHIFT.test(named[0])))) {
    return { concepts: named, why };
  }
  if (!fits) return disagreement(`${why}, but ${folded}`);
  const concept = named.find((own) => isKindOf(own, computed)) ?? computed;
  return { concepts: [concept], why: folded, folding };
}

function disagreement(why: string): Hints {
  return { concepts: [], why: `the evidence disagrees: ${why}`, isUnknown: true };
}

export class Operators {
  /** `isChosen` says that the user has named the domain, whose own operators then need no line. */
  constructor(
    private domain: Domain,
    private values: Values,
    private language: Language | undefined,
    private isChosen: boolean,
  ) {}

  /** A term of concepts in the domain, with signs as the literals have them. */
  inDomain(term: Term): Term | undefined {
    const settled = (own: Term): Term =>
      typeof own === "string"
        ? own
        : [this.#signed(own[0] as string, this.values.isUnsigned), ...own.slice(1).map(settled)];
    return inDomain(this.domain, settled(term));
  }

  #signed(concept: string, isUnsigned = false): string {
    if (concept === "div" && hasFractions(this.domain)) return "exact-div";
    if (concept === "shr" && !this.domain.hasOperator("ashr")) return "lshr";
    return BY_SIGN[concept]?.[Number(isUnsigned)] ?? concept;
  }

  /** The lines for all calls of one name with one number of arguments. */
  linesFor(calls: Call[]): DraftLine[] {
    const [{ name, args: { length: arity } }] = calls;
    const { domain } = this;
    const parameters = parametersFor(arity);
    const pattern = arity === 0 ? name : [name, ...parameters];
    const isOwn = arity === 0
      ? domain.isConstant(name)
      : domain.operator(domain.unalias(name, arity), arity);
    const { concepts, why, isUnknown, folding } = hintsOf(this.language, calls[0]);
    const isBuiltIn = /^(relations|instructions)$/.test(this.values.kind);
    if (isUnknown && arity > 0) return [{ pattern, meaning: "unknown", why }];
    if (isOwn && (arity === 0 || isBuiltIn || (this.isChosen && !folding))) return [];

    // Among numbers, `^` is a power and `inv` a reciprocal, though the domain also has `xor` and `not`.
    const onNumbers = /^(reals|integers)$/.test(this.values.kind) && concepts.length > 1;
    for (const concept of concepts.filter((own) => !onNumbers || !/^(and|or|xor|not)$/.test(own))) {
      const line = this.#line(calls[0], concept);
      const choice = name === "~" && concepts.length > 1 && this.values.kind !== "truth"
        ? [`choice: it is ${concept}`]
        : [];
      if (line) return [{ pattern, ...line, why: [why, ...choice, ...line.notes].join("; ") }];
    }
    const gate = gateOf(name.replace(/^.*::/, ""), arity);
    const meaning = gate && !folding && this.inDomain(gate.term);
    if (meaning) {
      return [{
        pattern,
        meaning,
        why: `its name${gate.choice ? `; choice: ${gate.choice}` : ""}`,
      }];
    }
    if (isOwn) {
      return concepts.length > 0
        ? [{ pattern, meaning: "unknown", why: `${why}, which ${domain.name} cannot say` }]
        : [];
    }
    const special = concepts.includes("pow")
      ? this.#powers(calls)
      : LANES.test(name)
      ? this.#lanes(calls)
      : this.#tagged(calls);
    if (special.length > 0) return special;
    // A constant that is no part of the language's expressions is a tag or a type.
    if (arity === 0 && (name.includes("::") || !this.#isExpression(name))) return [];
    const isUnsayable = concepts.length > 0 && concepts[0] !== "other";
    return [
      suggestion(
        pattern,
        isUnsayable ? `${why} says ${concepts[0]}, which ${domain.name} lacks` : undefined,
      ),
    ];
  }

  #isExpression(name: string): boolean {
    const sort = variantFor(this.language, name)?.gives;
    return sort === undefined || sort === this.language!.name;
  }

  #line(call: Call, given: string): { meaning: Term; notes: string[] } | undefined {
    const { folding } = hintsOf(this.language, call);
    const sign = given in BY_SIGN && !folding ? this.#signOf(call, given) : undefined;
    const concept = this.#signed(given, sign?.isUnsigned ?? this.values.isUnsigned);
    const order = SHIFT.test(given) && !folding ? this.#amountFirst() : undefined;
    const written = parametersFor(call.args.length);
    if (folding && folding.order.length !== written.length) return undefined;
    const parameters = folding?.order.map((index) => written[index]) ??
      (order ? written.toReversed() : written);
    // On words, the domain's `and` is also the bitwise one.
    if (this.values.kind === "words" && /^(&&|\|\|)$/.test(call.name) && this.domain.spec.sorts) {
      parameters[0] += `:${this.domain.truthSort!.name}`;
    }
    const meaning = inDomain(
      this.domain,
      parameters.length > 0 ? [concept, ...parameters] : concept,
    );
    if (meaning === undefined) return undefined;

    const isWords = this.values.kind === "words";
    const isDivision = /-(div|rem)$/.test(concept) && concept !== "exact-div";
    const choices = [
      CHOICES[concept],
      sign === undefined && given in BY_SIGN && isWords && !folding &&
      (this.values.isUnsigned ? "unsigned" : "signed"),
      isDivision && given in BY_SIGN && !folding && "it truncates",
      isDivision && !isWords && `a divisor of 0 gives 0`,
      SHIFT.test(given) && this.domain.hasOperator("shl") && "the amount is modulo the width",
    ].filter(Boolean);
    const notes = [sign?.why, order, choices.length > 0 && `choice: ${choices.join(", and ")}`];
    const floor = isDivision && given in BY_SIGN && !folding &&
      inDomain(this.domain, [concept.replace("trunc", "floor"), ...parameters]);
    return {
      meaning,
      notes: notes.filter((note) => typeof note === "string"),
      ...floor && { otherwise: { meaning: floor, why: "if it floors" } },
    };
  }

  /** `Lt` is unsigned if a comment says so, or if the language also has `Slt`. */
  #signOf({ name, args }: Call, concept: string): { isUnsigned: boolean; why: string } | undefined {
    if (this.values.kind !== "words") return undefined;
    const [said] = /\b(unsigned|logical|signed|arithmetic)\b/i.exec(
      variantFor(this.language, name)?.comment ?? "",
    ) ?? [];
    if (said) return { isUnsigned: /^[ul]/i.test(said), why: `its comment says "${said}"` };
    const [signed, unsigned] = BY_SIGN[concept].map((form) =>
      this.language?.variants.find((other) => conceptsOf(other.name, args.length).includes(form))
    );
    if (Boolean(signed) === Boolean(unsigned)) return undefined;
    return {
      isUnsigned: Boolean(signed),
      why: `${(signed ?? unsigned)!.name} is the ${signed ? "signed" : "unsigned"} one`,
    };
  }

  /** Why shifts take their amount first, if a comment such as `bits, value` says so of one of them. */
  #amountFirst(): string | undefined {
    const shift = this.language?.variants.find(({ name, comment = "" }) =>
      SHIFT.test(conceptsOf(name, 2)[0]) &&
      /\b(bits|amount|amt|shift|count|by), *(val|x|operand)/i.test(comment)
    );
    return shift && `the comment on ${shift.name} says "${shift.comment}"`;
  }

  /** Without an operator for powers, a domain can still say those of 2, or else those with a small exponent. */
  #powers(calls: Call[]): DraftLine[] {
    const [{ name }] = calls;
    const numberIn = (term: Term) => [term].flat(3).find((atom) => /^-?\d+$/.test(atom as string));
    const base = calls.find(({ args }) => numberIn(args[0]) === "2" && args[0].length <= 2)
      ?.args[0];
    const shifted = base && inDomain(this.domain, ["shl", "1", "?b"]);
    if (shifted) {
      const why = "its name; choice: the exponent is modulo the width, as a shift's amount is";
      return [{ pattern: [name, base, "?b"], meaning: shifted, why }];
    }
    return calls.flatMap(({ args: [, exponent] }) => {
      const count = exponent.length <= 2 ? Number(numberIn(exponent)) : NaN;
      if (!(count >= 0 && count <= 8)) return [];
      const factors: Term[] = count === 0 ? ["1"] : Array(count).fill("?a");
      const meaning = inDomain(this.domain, factors.reduce((a, b) => ["mul", a, b]));
      return meaning ? [{ pattern: [name, "?a", exponent], meaning, why: "its name" }] : [];
    });
  }

  /** A rule about vectors holds if it holds in each lane, so a vector stands for its item in any one lane. */
  #lanes(calls: Call[]): DraftLine[] {
    const [{ name, args }] = calls;
    const items: Term[] = parametersFor(args.length);
    const flaw = calls.map((call) => this.#laneFlaw(call)).find(Boolean);
    if (flaw) return [{ pattern: [name, ...items], meaning: "unknown", why: flaw }];
    const meaning = items.length > 0 &&
      inDomain(
        this.domain,
        items.reduceRight((rest, item, i) => ["if", ["eq", "?lane", `${i}`], item, rest]),
      );
    const why = "its name; choice: all vectors have one length";
    return meaning ? [{ pattern: [name, ...items], meaning, why }] : [];
  }

  /** What one lane cannot show of a call's rule. In each lane, `(Vec ?a ?a)` equals the scalar `?a`. */
  #laneFlaw({ name, args, rule = [] }: Call): string | undefined {
    const isVector = (term: Term) => typeof term !== "string" && LANES.test(String(term[0]));
    const vectors = rule.flatMap(subterms).filter(isVector);
    if (vectors.some((term) => term[0] === name && term.length !== args.length + 1)) {
      return "a rule has vectors of two lengths, and one lane does not show a length";
    }
    // The operands of `(VecAdd ?v ?w)` have the shape of its result. Those of `(Get ?v 0)` need not.
    const ofSameShape = (term: Term): Term[] => {
      if (typeof term === "string" || isVector(term)) return [term];
      const [head, ...operands] = term;
      const { concepts } = hintsOf(this.language, { name: String(head), args: operands });
      return concepts.length > 0 && concepts[0] !== "other" ? operands.flatMap(ofSameShape) : [];
    };
    const scalars = args.flatMap(ofSameShape);
    const results = rule.slice(0, 2).flatMap(ofSameShape);
    const isScalar = (term: Term) => scalars.includes(term) || /^-?\d/.test(showTerm(term));
    return scalars.some(isVector) || (results.some(isVector) && results.some(isScalar))
      ? "a rule has a scalar in place of a vector, or the reverse, and one lane does not show which is which"
      : undefined;
  }

  #tagged(calls: Call[]): DraftLine[] {
    return calls.flatMap((whole) => {
      const call = taggedCall(whole);
      const line = call &&
        conceptsOf(call.name, call.args.length).map((concept) => this.#line(call, concept)).find(
          Boolean,
        );
      if (!call || !line) return [];
      const tag = typeof whole.args[0] === "string" ? call.name : whole.args[0];
      const pattern = [whole.name, tag, ...parametersFor(call.args.length)];
      return [{
        pattern,
        ...line,
        why: [`the name ${showTerm(call.name)}`, ...line.notes].join("; "),
      }];
    });
  }
}

/** In `(Bop (Add) a b)` and `(binary + ?a ?b)`, the first argument names the operator. */
export function taggedCall({ args: [tag, ...args] }: Call): Call | undefined {
  const word = typeof tag === "string" ? tag : tag?.length === 1 ? tag[0] : undefined;
  if (typeof word !== "string" || isVariable(word) || args.length === 0) return undefined;
  // A bare word in egglog is a variable.
  const isBare = typeof tag === "string" && /^[a-z]/.test(tag) && variablesOf(args).length === 0;
  return isBare ? undefined : { name: word.replaceAll('"', ""), args };
}

/**
 * The evidence of names. People follow SMT-LIB, LLVM, WebAssembly and libraries of logic cells, often
 * behind a prefix: `bvlshr` is a logical shift, `VecAdd` a sum, and `NAND3_X1` a gate.
 */

import { showTerm, type Term } from "../../language/terms/term.ts";
import { parametersFor } from "./concepts.ts";

/** Each concept with its arity and its words. A word under several is likeliest the first. */
const WORDS = `
  add/2 + add plus
  sub/2 - -- sub minus subtract
  mul/2 * mul mult times multiply
  div/2 / div divide quot quotient
  rem/2 % mod rem modulo remainder
  floor-div/2 // floordiv divfloor
  floor-rem/2 floormod modfloor bvsmod
  trunc-div/2 sdiv divs truncdiv tdiv
  trunc-rem/2 srem rems smod truncmod
  euclid-div/2 diveuclid ediv
  euclid-rem/2 remeuclid emod
  udiv/2 udiv divu
  urem/2 urem remu umod
  not/1 ! ~ ¬ not inv invert lnot bnot bitnot complement
  neg/1 - ~ neg negate negative minus uminus
  not/1 - neg negate
  recip/1 inv recip reciprocal inverse
  and/2 & && ∧ * and conj land band bitand
  or/2 | || ∨ + or disj lor bor bitor
  xor/2 ^ ⊕ xor bxor bitxor eor
  pow/2 ^ ** pow power expt
  nand/2 nand
  nor/2 nor
  xnor/2 xnor iff equiv
  andnot/2 andn andnot bic
  implies/2 -> implies imply impl
  majority/3 maj majority m
  if/3 if ite select cond mux ifthenelse ternary
  shl/2 << shl lshift shiftleft leftshift lsl sll lsh
  shr/2 >> shr rshift shiftright rightshift rsh
  lshr/2 >>> lshr shru lsr srl ushr
  ashr/2 ashr shrs asr sra sar sshr
  rotl/2 rotl rol rotateleft
  rotr/2 rotr ror rotateright
  less/2 < lt less lessthan
  at-most/2 <= le leq lte lesseq lessequal lessthaneq
  greater/2 > gt greater greaterthan
  at-least/2 >= ge geq gte greatereq greaterequal greaterthaneq
  lt/2 slt lts
  le/2 sle les
  gt/2 sgt gts
  ge/2 sge ges
  ult/2 ult ltu
  ule/2 ule leu
  ugt/2 ugt gtu
  uge/2 uge geu
  eq/2 == = eq equal equals
  ne/2 != <> ne neq noteq notequal distinct
  is-zero/1 iszero eqz
  least/2 min minimum
  greatest/2 max maximum
  min/2 smin
  max/2 smax
  umin/2 umin
  umax/2 umax
  abs/1 abs
  sign/1 sgn sign signum
  square/1 square sqr sq
  double/1 double
  inc/1 inc succ
  dec/1 dec pred
  relu/1 relu
  fma/3 fma muladd mad
  mac/3 mac
  id/1 id identity buf relin relinearize
  log/1 log ln
  popcnt/1 popcnt popcount ctpop
  clz/1 clz ctlz
  ctz/1 ctz cttz
  true/0 true t
  false/0 false f
  0/0 zero
  1/0 one
  PI/0 pi
  other/2 rot rotate concat append cons union seq compose dot cross matmul
`.trim().split("\n").map((line) => line.trim().split(" "));

/** Functions of real numbers, which are called alike everywhere. */
export const REAL_FUNCTIONS = "sqrt cbrt exp log sin cos tan asin acos atan sinh cosh tanh".split(
  " ",
);

/** Says what the operands are, or that the operator works lane by lane. Its meaning stays. */
const PREFIX =
  /^(vector|vec|lane|simd|ew|elem|elementwise|scalar|bv|bool|logical|bitwise|int|float|real|num|op|bin|wrapping|arith|llvm|[if]cmp|cmp|f?he|cipher|plain|ct|pt|[iuf]\d+|i(?!sqrt|log|exp)(?=...|[elgn][qte]$)|[vf](?=...|[elgn][qte]$))/;
const SUFFIX = /(op|vec|expr|node|gate|plain|const|scalar|[cp][cp]|[cp]t[cp]t|[if])$/;

/** The concepts that a name may stand for, the likeliest first. */
export function conceptsOf(name: string, arity: number): string[] {
  const word = /\p{L}/u.test(name)
    ? name.toLowerCase().replace(/^.*::/, "").replace(/[_. ]|-(?=\p{L})/gu, "")
    : name;
  if (/^bv(shl|lshr|ashr|udiv|urem)$/.test(word)) return [word];
  const stem = word.replace(PREFIX, "");
  const stems = arity === 0
    ? [word]
    : [word, stem, word.replace(SUFFIX, ""), stem.replace(SUFFIX, "")];
  for (const own of stems) {
    if (arity === 1 && REAL_FUNCTIONS.includes(own)) return [own];
    const concepts = WORDS.filter(([head, ...words]) =>
      head.endsWith(`/${arity}`) && words.includes(own)
    )
      .map(([head]) => head.slice(0, -2));
    if (concepts.length > 0) return concepts;
  }
  return [];
}

/** A gate whose name counts its inputs, such as `NOR3` or `AOI21_X1`, and any choice that its name leaves. */
export function gateOf(name: string, arity: number): { term: Term; choice?: string } | undefined {
  const [, kind, digits, strength] = /^([a-z]+)(\d*)(_?x\d+)?$/.exec(name.toLowerCase()) ?? [];
  const inputs: Term[] = parametersFor(arity);
  const joined = (concept: string, terms: Term[]) => terms.reduce((a, b) => [concept, a, b]);
  if (!digits && !strength) return undefined;
  if (/^(aoi|oai)$/.test(kind)) {
    const sizes = Array.from(digits, Number);
    if (sizes.includes(0) || sizes.reduce((a, b) => a + b, 0) !== arity) return undefined;
    // Libraries that write a drive strength as `_X1` list the smallest group of pins first.
    const groups = (strength ? sizes.toSorted() : sizes).map((size) => inputs.splice(0, size));
    const [inner, outer] = kind === "aoi" ? ["and", "or"] : ["or", "and"];
    return {
      term: ["not", joined(outer, groups.map((group) => joined(inner, group)))],
      choice: `its inputs are grouped as ${showTerm(groups)}`,
    };
  }
  if (kind === "mux" && arity === 3) {
    return {
      term: ["if", ...inputs],
      choice: "the first input selects, and true picks the second",
    };
  }
  if (digits && Number(digits) !== arity) return undefined;
  const [, negated, plain] = /^(n?)(and|or|xor)$/.exec(kind?.replace("xnor", "nxor")) ?? [];
  if (plain && arity > 1) {
    return { term: negated ? ["not", joined(plain, inputs)] : joined(plain, inputs) };
  }
  const [concept] = /^(inv|buf|maj)$/.test(kind) ? conceptsOf(kind, arity) : [];
  return concept ? { term: [concept, ...inputs] } : undefined;
}

/** What the name of a guard or a relation leaves no doubt about. A function's value is its last argument. */
const CONDITIONS: [name: RegExp, arity: number, condition: Term][] = [
  [/^(not|non|ne|neq|n)(zero|0)$/, 1, ["ne", "?a", "0"]],
  [/^zero$/, 1, ["eq", "?a", "0"]],
  [/^one$/, 1, ["eq", "?a", "1"]],
  [/^(not|non)one$/, 1, ["ne", "?a", "1"]],
  [/^(not|non)neg(ative)?$/, 1, ["at-least", "?a", "0"]],
  [/^(not|non)pos(itive)?$/, 1, ["at-most", "?a", "0"]],
  [/^(strictly)?pos(itive)?$/, 1, ["greater", "?a", "0"]],
  [/^(strictly)?neg(ative)?$/, 1, ["less", "?a", "0"]],
  [/^even$/, 1, ["eq", ["rem", "?a", "2"], "0"]],
  [/^odd$/, 1, ["ne", ["rem", "?a", "2"], "0"]],
  [/^pow(er)?(of)?(two|2)$/, 1, ["eq", ["popcnt", "?a"], "1"]],
  [/^(evalsto|constval(ue)?|constof)$/, 2, ["eq", "?a", "?b"]],
  [/^(lo|lb|lower)(bound)?$/, 2, ["at-least", "?a", "?b"]],
  [/^(hi|ub|upper)(bound)?$/, 2, ["at-most", "?a", "?b"]],
];

/** A condition on `?a` and `?b`, in which `(const ?a)` says that `?a` is a literal. */
export function conditionNamed(name: string, arity: number): Term | undefined {
  const word = name.replace(/^.*::/, "").toLowerCase().replace(/[_?-]/g, "").replace(
    /^(is|are)/,
    "",
  );
  const parameters = parametersFor(arity);
  const [, literal, rest] = /^(const(?:ant)?|lit(?:eral)?|num(?:ber)?)?(.*)$/s.exec(word)!;
  const own = (stem: string): Term | undefined => {
    const known = CONDITIONS.find(([pattern, count]) => count === arity && pattern.test(stem));
    const [test] = arity === 2 ? conceptsOf(stem, 2) : [];
    const isTest = /^(less|at-most|greater|at-least|u?[lg][te]|eq|ne)$/.test(test ?? "");
    return known?.[2] ?? (isTest ? [test, ...parameters] : undefined);
  };
  if (!literal || own(word)) return own(word);
  if (rest === "") return arity === 1 ? ["const", "?a"] : undefined;
  return own(rest) && ["and", ["const", "?a"], own(rest)!];
}

/** What a project declares of its language, whether in Rust or in egglog. */

export interface Variant {
  /** `Add`, as the declaration has it. */
  name: string;
  /** `+`, as egg's patterns have it. */
  spelling?: string;
  /** The types of its fields, such as `Id` or `i64`. */
  fields: string[];
  /** In egglog, its sort. */
  gives?: string;
  /** The comment that follows it on its line. */
  comment?: string;
}

/** What a constant folder computes for a variant. */
export interface Folding {
  /** Undefined if the code is not understood. */
  concept?: string;
  /** Which operand the concept takes in each place: `[1, 0]` for `Shl([n, x]) => x << n`. */
  order: number[];
  /** The code that says so. */
  text: string;
  /** Whether that code is one of the rules to check, and so cannot be trusted over a name. */
  isRule?: boolean;
}

export interface Language {
  name: string;
  file: string;
  variants: Variant[];
  /** The types of its literals, such as `i64` and `bool`. */
  literals: string[];
  /** By the name of the variant. */
  folder: Map<string, Folding>;
}

/** One folding for each variant. Where several differ, as the cases of a subtraction that stops at 0 do, none is understood. */
export function folderOf(foldings: [string, Folding][]): Map<string, Folding> {
  const folder = new Map<string, Folding>();
  for (const [name, folding] of foldings) {
    const known = folder.getOrInsert(name, folding);
    if (known.concept === folding.concept && `${known.order}` === `${folding.order}`) continue;
    folder.set(name, { order: [], text: `${known.text}, and also ${folding.text}` });
  }
  return folder;
}

/** What people call the variant of a literal. */
export const LITERAL_NAME =
  /num|lit(?!vec)|const|^int|imm|bool|float|real|^rat|^val|scalar|^(bit|n|bv|bitvec)$|^[iuf]\d+$/i;

/** The types that a literal may have. */
export const VALUE_TYPE =
  /^([iuf]\d+|[iu]size|bool|Big(Int|Uint|Rat|Rational|Decimal)|Integer|Ratio|Rational\d*|NotNan|OrderedFloat|[UI]\d{3})$/;

/** `Add([Id; 2])` has two operands, as has `(Add Math Math)`. */
export function arityOf({ fields }: Variant): number {
  return Number(/; ?(\d+)\]/.exec(fields[0] ?? "")?.[1] ?? fields.length);
}

/** The arity tells `"-" = Neg(Id)` from `"-" = Sub([Id; 2])`. */
export function variantFor(
  language: Language | undefined,
  name: string,
  arity?: number,
): Variant | undefined {
  const variants = language?.variants ?? [];
  const spelled = variants.filter(({ spelling }) => spelling === name);
  return spelled.find((one) => arityOf(one) === arity) ?? spelled[0] ??
    variants.find((one) => one.name === name.replace(/^.*::/, ""));
}

/** The comment after `offset` on its line. */
export function commentAfter(text: string, offset: number, mark: string): string | undefined {
  const line = text.slice(offset, text.indexOf("\n", offset) >>> 0);
  return line.includes(mark) ? line.slice(line.indexOf(mark) + mark.length).trim() : undefined;
}

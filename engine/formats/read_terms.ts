/** Checks parsed s-expressions against a domain, and points at what does not belong. */

import type { Domain } from "../language/domain.ts";
import { nameOfVariable } from "../language/instances.ts";
import {
  headOf,
  itemsOf,
  Reader,
  type Syntax,
  syntaxOf,
  termOf,
} from "../language/terms/syntax.ts";
import { CONST, isVariable, showTerm, type Term, withoutConst } from "../language/terms/term.ts";
import { SortError, typings } from "../language/typing.ts";
import { attempt, InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { knownParts } from "./opaque.ts";
import { withoutAffine } from "./readers/from_szalinski.ts";

export interface TermContext {
  source: Source;
  domain: Domain;
  /** What a name that the domain does not know means: `a`, `?a`, or a mistake. */
  names: "symbol" | "variable" | "error";
  /** The domain's name for an operator or constant of the input. */
  rename?(name: string, arity: number): string;
  /** What to add to the error about an unknown operator. */
  hint?(name: string): string;
}

/** What a term needs of `Names`. */
type Renaming = Required<Pick<TermContext, "rename">> & { rewritten(syntax: Syntax): Syntax };

const NAME = /^[\p{L}_][\p{L}\p{N}_'′.-]*$/u;

export function checkTerm(syntax: Syntax, context: TermContext): Term {
  const { source, domain, names } = context;
  const rename = (!syntax.isOwn && context.rename) || ((name: string) => name);
  const resolve = (name: string, arity: number) => domain.unalias(rename(name, arity), arity);
  const typed = typedLiteral(syntax, context);
  if (typed !== undefined) return typed;
  if ("atom" in syntax) {
    if (syntax.atom === "?") throw source.error(syntax.offset, `a variable needs a name after "?"`);
    const fault = domain.rangeFault(syntax.atom.replace(/:\w+$/, ""));
    if (fault) throw source.error(syntax.offset, fault);
    const [, pin] = domain.spec.sorts && /.:([\w<>,]+)$/.exec(withoutConst(syntax.atom)) || [];
    if (pin && !Object.hasOwn(domain.spec.sorts!, pin)) {
      throw source.error(
        syntax.offset,
        `${pin} is no sort of ${domain.name}, which has ${
          domain.sorts.map(({ name }) => name).join(", ")
        }`,
      );
    }
    if (isVariable(syntax.atom)) return syntax.atom;
    const atom = resolve(syntax.atom, 0);
    if (domain.isConstant(atom)) return atom;
    if (domain.hasOperator(atom)) throw source.error(syntax.offset, domain.misuse(atom, 0));
    const isName = NAME.test(nameOfVariable(domain, atom));
    if (isName && names !== "error") return names === "variable" ? `?${atom}` : atom;
    const hint = isName && !atom.includes(".") ? `; a variable is written ?${atom}` : "";
    throw source.error(syntax.offset, `${showTerm(atom)} is no constant of ${domain.name}${hint}`);
  }
  const [head, ...args] = withoutAffine(domain, syntax.items);
  if (!head || !("atom" in head)) {
    throw source.error(head?.offset ?? syntax.offset, "a list must start with an operator");
  }
  const name = resolve(head.atom, args.length);
  // Herbie and others write a constant as a call: (PI).
  if (args.length === 0 && domain.isConstant(name)) return name;
  if (!domain.operator(name, args.length)) {
    throw source.error(
      head.offset,
      domain.misuse(name, args.length) +
        (domain.hasOperator(name) ? "" : context.hint?.(head.atom) ?? ""),
    );
  }
  return [name, ...args.map((arg) => checkTerm(arg, context))];
}

/** WebAssembly's `(i32.const 1)`, also as egg has it, `i32.const:1`; and `(i32.const ?c)`, which matches any such. */
function typedLiteral(syntax: Syntax, context: TermContext): Term | undefined {
  const { source, domain } = context;
  if (!/^[a-z]\d+\.const/.test(headOf(syntax) ?? "")) return undefined;
  const text = "atom" in syntax
    ? syntax.atom.replace(".const:", ".const ")
    : syntax.items.map(headOf).join(" ");
  const [head, value, ...more] = text.split(" ");
  // A user's language may have such an operator.
  if (domain.hasOperator(head)) {
    return "atom" in syntax && value
      ? [head, checkTerm(syntaxOf(value, syntax.offset), context)]
      : undefined;
  }
  if (!domain.isConstant(`${head} 0`)) return undefined;
  if (domain.isConstant(text)) return text;
  if (more.length === 0 && isVariable(value ?? "")) {
    return `${withoutConst(value)}${CONST}:${head.split(".")[0]}`;
  }
  throw source.error(syntax.offset, `${head} takes one number that fits in ${head.split(".")[0]}`);
}

/** The syntax of a pattern, with a part in the place of each atom that `partFor` knows. */
export function filled(
  pattern: Term,
  offset: number,
  partFor: (atom: string) => Syntax | undefined,
): Syntax {
  if (typeof pattern === "string") return partFor(pattern) ?? { offset, atom: pattern };
  return { offset, items: pattern.map((item) => filled(item, offset, partFor)) };
}

/** Runs `infer`, and points at the part of `syntaxes` that a `SortError` is about. */
export function placingSorts<T>(source: Source, syntaxes: readonly Syntax[], infer: () => T): T {
  try {
    return infer();
  } catch (error) {
    if (!(error instanceof SortError)) throw error;
    const [first, ...rest] = error.path;
    throw source.error(
      rest.reduce((syntax, i) => itemsOf(syntax)[i] ?? syntax, syntaxes[first] ?? syntaxes[0])
        .offset,
      error.reason,
    );
  }
}

function checkGroundTerm(syntax: Syntax, source: Source, domain: Domain, names?: Renaming): Term {
  const term = checkTerm(names?.rewritten(syntax) ?? syntax, {
    source,
    domain,
    names: "symbol",
    rename: names?.rename.bind(names),
  });
  if (domain.spec.sorts) placingSorts(source, [syntax], () => typings(domain, [term], [], 1));
  return term;
}

export interface TermEntry {
  term: Term;
  line: number;
}

export interface ReadTermOptions {
  names?: Renaming;
  /** Whether a part with an unknown operator stands as a variable. The terms within it are then read too. */
  opaque?: boolean;
  /** Takes each malformed term's error, which is otherwise thrown. */
  onMalformed?(error: InputError): void;
}

/** Every term of a source, with its line. Of a rule only the left side counts, and the rest is not even checked. */
export function readTermEntries(
  source: Source,
  domain?: Domain,
  { names, opaque, onMalformed = fail }: ReadTermOptions = {},
): TermEntry[] {
  const reader = new Reader(source);
  const entries: TermEntry[] = [];
  while (reader.token.kind !== "end") {
    const line = source.line(reader.token.offset);
    const syntax = attempt(() => leftSide(reader));
    if (syntax instanceof InputError) {
      onMalformed(syntax);
      reader.seek(source.lineEnd(line));
      continue;
    }
    const parts = opaque && domain
      ? knownParts(names?.rewritten(syntax) ?? syntax, domain, names?.rename.bind(names) ?? String)
      : [syntax];
    for (const part of parts) {
      const term = domain
        ? attempt(() => checkGroundTerm(part, source, domain, names))
        : termOf(part);
      if (term instanceof InputError) onMalformed(term);
      else entries.push({ term, line });
    }
  }
  return entries;
}

export function fail(error: InputError): never {
  throw error;
}

/** Reads a term, and past the rest of its rule if it starts one. */
function leftSide(reader: Reader): Syntax {
  const syntax = reader.read();
  const isOnSameLine = () =>
    reader.source.line(reader.token.offset) === reader.source.line(reader.consumed - 1);
  if (reader.token.kind !== "arrow") return syntax;
  do {
    reader.take();
    reader.read();
  } while (reader.token.text === "if" && isOnSameLine());
  return syntax;
}

/** Every term of a source; with a domain, each is checked. */
export function readTerms(source: Source, domain?: Domain, names?: Renaming): Term[] {
  return readTermEntries(source, domain, { names }).map(({ term }) => term);
}

/** The one term of a source. */
export function readTerm(source: Source, domain: Domain, names?: Renaming): Term {
  return checkGroundTerm(new Reader(source).readOnly(), source, domain, names);
}

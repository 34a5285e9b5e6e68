/** The grammar of a domain, or of the part of it that a user names. */

import type { Domain } from "../../language/domain.ts";
import { freeNames } from "../../language/instances.ts";
import { Reader } from "../../language/terms/syntax.ts";
import { showTerm } from "../../language/terms/term.ts";
import { InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";

/** The parts of a language to enumerate. A string may list several atoms. */
export interface Grammar {
  variables: string;
  constants?: string;
  /** The operators of arity 1, 2, 3 and so on. */
  operators: readonly string[];
}

export interface GrammarOptions {
  /** Operators, as in `"+ - min"`; the default is all. */
  ops?: string;
  /** Constants, as in `"0 1"`; the default is the domain's. */
  consts?: string;
  /** How many variables of each sort; the default is 3. */
  vars?: number;
}

const USUAL_VARIABLES = 3;

function listed(flag: string, text: string, fault: (atom: string) => string | undefined): string[] {
  const source = new Source(text, flag);
  return new Reader(source).readAll().map((syntax) => {
    const reason = "atom" in syntax ? fault(syntax.atom) : "expected a name, not a list";
    if (reason) throw source.error(syntax.offset, reason);
    return (syntax as { atom: string }).atom;
  });
}

/** `a`, `b`, …, passing over names that the domain uses: `count` variables of each sort. */
function variablesFor(
  domain: Domain,
  count = USUAL_VARIABLES,
  sorts = domain.sorts,
): string[] {
  return freeNames(domain, count * sorts.length).map((name, i) =>
    domain.label(name, sorts[Math.floor(i / count)])
  );
}

export function grammarOf(domain: Domain, { ops, consts, vars }: GrammarOptions = {}): Grammar {
  const forbidden = [
    ...domain.spec.fastForwarding?.forbidden ?? [],
    ...domain.spec.inputOnly ?? [],
  ];
  const ownName = (name: string) => domain.hasOperator(name) ? name : domain.unalias(name, 1);
  const names = ops === undefined
    ? domain.operators.filter(({ name, arity }) => arity > 0 && !forbidden.includes(name)).map((
      o,
    ) => o.name)
    : listed(
      "--ops",
      ops,
      (name) => domain.hasOperator(ownName(name)) ? undefined : domain.misuse(name, 0),
    )
      .map(ownName);
  if (names.length === 0) throw new InputError("there is no operator to enumerate");
  const chosen = domain.operators.filter(({ name, isLong }) => names.includes(name) && !isLong);
  const ofArity = (
    n: number,
  ) => [...new Set(chosen.filter(({ arity }) => arity === n).map(({ name }) => name))];
  const used = domain.sorts.filter((sort) => chosen.some(({ takes }) => takes.includes(sort)));
  const constants = consts === undefined
    ? domain.spec.constants ?? []
    : listed("--consts", consts, (c) =>
      domain.isConstant(c) ? undefined : `${c} is no constant of ${domain.name}`);
  const text = (atoms: readonly string[]) => atoms.map(showTerm).join(" ");
  return {
    variables: text(variablesFor(domain, vars, used.length > 0 ? used : domain.sorts)),
    constants: text([...constants, ...ofArity(0)]),
    operators: Array.from(
      { length: Math.max(...chosen.map((o) => o.arity)) },
      (_, i) => text(ofArity(i + 1)),
    ),
  };
}

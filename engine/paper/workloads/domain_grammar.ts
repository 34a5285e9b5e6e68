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

/** The atoms of a flag's value. `fault` says what is wrong with one, if anything is. */
function listed(flag: string, text: string, fault: (atom: string) => string | false): string[] {
  const source = new Source(text, flag);
  return new Reader(source).readAll().map((syntax) => {
    const reason = "atom" in syntax ? fault(syntax.atom) : "expected a name, not a list";
    if (reason) throw source.error(syntax.offset, reason);
    return (syntax as { atom: string }).atom;
  });
}

/** The names of the operators that `--ops` lists, or by default of those that rules may have. */
function operatorNames(domain: Domain, ops?: string): string[] {
  if (ops === undefined) {
    const { fastForwarding, inputOnly = [] } = domain.spec;
    const barred = [...fastForwarding?.forbidden ?? [], ...inputOnly];
    const usual = domain.operators.filter(({ name, arity }) => arity > 0 && !barred.includes(name));
    return usual.map(({ name }) => name);
  }
  const ownName = (name: string) => domain.hasOperator(name) ? name : domain.unalias(name, 1);
  const fault = (name: string) => !domain.hasOperator(ownName(name)) && domain.misuse(name, 0);
  return listed("--ops", ops, fault).map(ownName);
}

function constantNames(domain: Domain, consts?: string): readonly string[] {
  if (consts === undefined) return domain.spec.constants ?? [];
  const fault = (atom: string) =>
    !domain.isConstant(atom) && `${atom} is no constant of ${domain.name}`;
  return listed("--consts", consts, fault);
}

export function grammarOf(domain: Domain, options: GrammarOptions = {}): Grammar {
  const { ops, consts, vars = USUAL_VARIABLES } = options;
  const names = operatorNames(domain, ops);
  if (names.length === 0) throw new InputError("there is no operator to enumerate");
  const chosen = domain.operators.filter(({ name, isLong }) => names.includes(name) && !isLong);
  const byArity = Map.groupBy(chosen, ({ arity }) => arity);
  const ofArity = (n: number) => new Set(byArity.get(n)?.map(({ name }) => name));
  const used = domain.sorts.filter((sort) => chosen.some(({ takes }) => takes.includes(sort)));
  const sorts = used.length > 0 ? used : domain.sorts;
  const variables = freeNames(domain, vars * sorts.length)
    .map((name, i) => domain.label(name, sorts[Math.floor(i / vars)]));
  const text = (atoms: Iterable<string>) => [...atoms].map(showTerm).join(" ");
  return {
    variables: text(variables),
    constants: text([...constantNames(domain, consts), ...ofArity(0)]),
    operators: Array.from({ length: Math.max(...byArity.keys()) }, (_, i) => text(ofArity(i + 1))),
  };
}

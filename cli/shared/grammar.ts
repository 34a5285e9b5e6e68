/** Workloads described by flags instead of code. */

import { Option } from "@commander-js/extra-typings";
import { Source } from "../../engine/source.ts";
import { Reader } from "../../engine/syntax.ts";
import { variableName } from "../../engine/term.ts";
import { type Domain, type Grammar, InputError, showTerm } from "../../mod.ts";
import { whole } from "./options.ts";

export interface GrammarOptions {
  ops?: string;
  consts?: string;
  vars?: number;
  atoms?: number;
}

export const USUAL_ATOMS = 5;
const USUAL_VARIABLES = 3;

export const opsOption = () =>
  new Option("--ops <list>", `operators to enumerate, as in "+ - min" (default: all)`);
export const constsOption = () =>
  new Option("--consts <list>", `constants to enumerate, as in "0 1" (default: the domain's)`);
export const varsOption = () =>
  new Option("--vars <n>", `how many variables (default: ${USUAL_VARIABLES})`).argParser(
    whole(1, 26),
  );
export const atomsOption = () =>
  new Option("--atoms <n>", `the largest term, in atoms (default: ${USUAL_ATOMS})`).argParser(
    whole(1, 64),
  );

export const workloadOption = () =>
  new Option("--workload <file>", "take the terms from a file").conflicts([
    "ops",
    "consts",
    "vars",
    "atoms",
  ]);

function listed(flag: string, text: string, fault: (atom: string) => string | undefined): string[] {
  const source = new Source(text, flag);
  return new Reader(source).readAll().map((syntax) => {
    const reason = "atom" in syntax ? fault(syntax.atom) : "expected a name, not a list";
    if (reason) throw source.error(syntax.offset, reason);
    return (syntax as { atom: string }).atom;
  });
}

/** `a`, `b`, …, passing over names that the domain uses. */
export function variablesFor(domain: Domain, count = USUAL_VARIABLES): string[] {
  return Array.from({ length: count + domain.operators.length + 26 }, (_, i) => variableName(i))
    .filter((name) => !domain.hasOperator(name) && !domain.isConstant(name)).slice(0, count);
}

export function grammarOf(domain: Domain, { ops, consts, vars }: GrammarOptions): Grammar {
  const forbidden = domain.spec.fastForwarding?.forbidden ?? [];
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
  const chosen = domain.operators.filter(({ name }) => names.includes(name));
  const ofArity = (n: number) => chosen.filter(({ arity }) => arity === n).map(({ name }) => name);
  const constants = consts === undefined
    ? domain.spec.constants ?? []
    : listed("--consts", consts, (c) =>
      domain.isConstant(c) ? undefined : `${c} is no constant of ${domain.name}`);
  const text = (atoms: readonly string[]) => atoms.map(showTerm).join(" ");
  return {
    variables: text(variablesFor(domain, vars)),
    constants: text([...constants, ...ofArity(0)]),
    operators: Array.from(
      { length: Math.max(...chosen.map((o) => o.arity)) },
      (_, i) => text(ofArity(i + 1)),
    ),
  };
}

/**
 * Makes a domain of one SMT-LIB file, in which each `define-fun` is an operator.
 *
 * `script.ts` reads the commands, and `compiler.ts` turns each definition into two things: a closure
 * that evaluates it, and text for Z3. So `(define-fun twice ((a Int)) Int (+ a a))` gives the
 * operator `twice`, with the signature `Int -> Int`, which takes 3 to 6. Its two meanings come from
 * one text, and cannot drift apart.
 */

import { basename } from "node:path";
import { distinctBy } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import { defineDomain, type Domain } from "../../language/domain.ts";
import {
  type Agreement,
  AGREEMENTS,
  type SortedOperator,
  type SortSpec,
  UNSURE,
} from "../../language/spec.ts";
import { showTerm } from "../../language/terms/term.ts";
import type { Definition } from "./compiler.ts";
import { readScript, type Setting, type Word } from "./script.ts";
import { sortSpecOf } from "./sorts.ts";
import { BOOL, sameValue, showType, type SmtType } from "./types.ts";

/** Polynomials are multiplied out first, which settles most identities with no search. */
const ARITHMETIC_TACTIC = "(then (using-params simplify :som true) smt)";

/** `origin` is as for `defineDomain`. The domain is named after the source's file. */
export function domainFromSmtLib(text: Source | string, origin?: string): Domain {
  const source = typeof text === "string" ? new Source(text, "smtlib") : text;
  const { declarations, compiler, settings } = readScript(source);
  const fail = ({ offset }: { offset: number }, reason: string) => source.error(offset, reason);
  const lines = (setting: Setting) => settings.get(setting) ?? [];
  const named = (word: Word) => {
    const found = compiler.definitions.get(word.text);
    if (found) return found;
    throw fail(word, `${word.text} is not defined in this file`);
  };
  /** What follows the name of a definition in a setting. */
  const about = (setting: Setting) =>
    new Map(
      lines(setting).flatMap(([first, ...rest]) => {
        if (rest.length === 0) throw fail(first, `:enumo-${setting} needs more than the operator`);
        return named(first).map((definition) => [definition, rest]);
      }),
    );
  const [guards, renamings, meanings] = (["defined", "name", "meaning"] as const).map(about);
  const [truthWord] = lines("truth").flat();
  const [truth] = truthWord ? named(truthWord) : [];
  if (truth && (truth.takes.length !== 1 || truth.type !== BOOL)) {
    throw fail(truthWord, `${truth.name} must take one argument, and give Bool`);
  }

  const helpers = [
    ...lines("helpers").flat(),
    ...guards.values().map(([word]) => word),
    ...lines("truth").flat(),
  ].flatMap(named);
  const definitions = [...compiler.definitions.values()].flat().filter((definition) =>
    !helpers.includes(definition)
  );
  if (definitions.every(({ takes }) => takes.length === 0)) {
    throw new InputError(`${source.name}: it defines no operator; write one with define-fun`);
  }
  const types = new Map(
    definitions.flatMap(({ takes, type }) => [...takes, type]).map((type) => [type.text, type]),
  );
  const names = sortNames([...types.values()], declarations.aliases);

  const nameOf = (definition: Definition) => renamings.get(definition)?.[0].text ?? definition.name;
  const facts = lines("facts").flat().flatMap((word) =>
    named(word).map((fact) => {
      if (
        !helpers.includes(fact) && fact.takes.length > 0 &&
        fact.type.text === (truth?.takes[0] ?? BOOL).text
      ) {
        return fact;
      }
      throw fail(
        word,
        `${word.text} is no fact: it must be an operator with arguments that gives a truth value`,
      );
    })
  );
  const patternOf = (fact: Definition) =>
    showTerm([nameOf(fact), ...fact.takes.map(({ text }, i) => `?x${i}:${names.get(text)}`)]);

  const operators = new Map<string, SortedOperator[]>();
  for (const definition of definitions) {
    const { takes, type, run } = definition;
    const [word] = guards.get(definition) ?? [];
    const signatureOf = (sorts: SmtType[]) => sorts.map(({ text }) => names.get(text)).join(" ");
    const guard = word &&
      named(word).find((other) =>
        other.type === BOOL && signatureOf(other.takes) === signatureOf(takes)
      );
    if (word && !guard) {
      throw fail(word, `${word.text} must take what ${definition.name} takes, and give Bool`);
    }
    const name = nameOf(definition);
    operators.set(name, [...operators.get(name) ?? [], {
      signature: `${signatureOf(takes)} -> ${names.get(type.text)}`,
      evaluate: !guard ? (...args) => run(args) : (...args) => {
        const holds = guard.run([...args]);
        return holds === true ? run(args) : holds === UNSURE ? UNSURE : undefined;
      },
      smt: (...args) => callText(definition, args),
      smtDefined: guard && ((args) => callText(guard, args)),
      meaning: meanings.get(definition)?.map(({ text }) => text).join(" "),
    }]);
  }

  const signed = lines("signed").flat();
  const vectors = [...types.values()].filter(({ kind }) => kind === "BitVec").map(({ text }) =>
    names.get(text)
  );
  const stray = signed.find(({ text }) => !vectors.includes(text));
  if (stray) {
    throw fail(
      stray,
      `${stray.text} is no sort of bit-vectors here; there are ${vectors.join(", ") || "none"}`,
    );
  }
  const sorts = Object.fromEntries(Array.from(types.values(), (type) => {
    const spec = sortSpecOf(type, compiler.numbers);
    if (type.kind === "BitVec" && signed.some(({ text }) => text === names.get(type.text))) {
      spec.show = (value) => String(BigInt.asIntN(type.width, value as bigint));
    }
    // What Z3 is not trusted with can still be proved by trying every value.
    if (
      type.kind === "Float" && type.format.width === 16 &&
      declarations.commands.some((command) => command.startsWith("(declare-fun"))
    ) {
      spec.values = distinctBy(
        Array.from({ length: 2 ** 16 }, (_, bits) => type.format.fromBits(BigInt(bits))),
        (value) => type.format.show(value),
      );
    }
    if (truth?.takes[0].text !== type.text) return [names.get(type.text)!, spec];
    const smt = { ...spec.smt!, truth: (term: string) => callText(truth, [term]) };
    return [names.get(type.text)!, {
      ...spec,
      smt,
      truth: (value: unknown) => truth.run([value]) as boolean | typeof UNSURE,
    }];
  }));
  const [agreement] = lines("agreement").flat();
  if (agreement && !AGREEMENTS.includes(agreement.text as Agreement)) {
    throw fail(agreement, `the agreement is one of ${AGREEMENTS.join(", ")}`);
  }
  const odd = lines("constants").flat().find(({ text }) =>
    !operators.has(text) && Object.values(sorts).every((sort) => sort.literal!(text) === undefined)
  );
  if (odd) throw fail(odd, `${odd.text} is no constant of this language`);

  const isFinite = types.values().every(({ kind }) => ["BitVec", "Bool", "Float"].includes(kind)) &&
    !declarations.commands.some((command) =>
      /\b(Int|Real|bv2nat|declare-datatypes)\b/.test(command)
    );
  const hasFloats = declarations.commands.some((command) =>
    /FloatingPoint|to_fp|\(fp /.test(command)
  );
  const nullary = [...operators].filter(([, forms]) =>
    forms.some(({ signature }) => String(signature).startsWith(" ->"))
  ).map(([name]) => name);
  try {
    return defineDomain({
      name: basename(source.name).replace(/\.smt2?$/i, ""),
      description: lines("description")[0]?.map(({ text }) => text).join(" "),
      agreement: agreement?.text as Agreement | undefined,
      sorts,
      operators: Object.fromEntries(operators),
      constants: settings.has("constants")
        ? lines("constants").flat().map(({ text }) => text)
        : [...nullary, ...usualLiterals([...types.values()], names, sorts, definitions)],
      fold: [...operators.keys()],
      ...facts.length > 0 && { inputOnly: facts.map(nameOf), facts: facts.map(patternOf) },
      solver: {
        prelude: declarations.commands.join("\n"),
        ...hasFloats
          ? { tactic: isFinite ? "(if is-qfbv qfbv qffp)" : undefined, rlimit: 12_000_000 }
          : {
            tactic: isFinite ? "qfbv" : ARITHMETIC_TACTIC,
            rlimit: isFinite ? 4_000_000 : 500_000,
          },
      },
    }, origin);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source.name}: ${error.message}`) : error;
  }
}

function callText({ text }: Definition, args: string[]): string {
  return args.length > 0 ? `(${text} ${args.join(" ")})` : text;
}

/** Different names of letters and digits, by the sorts' texts. */
function sortNames(types: SmtType[], aliases: ReadonlyMap<string, string>): Map<string, string> {
  const names = new Map<string, string>();
  for (const type of types) {
    const wanted = (aliases.get(type.text) ?? showType(type)).replace(/[^\p{L}\p{N}]/gu, "")
      .replace(/^(?!\p{L})/u, "S");
    let name = wanted;
    while ([...names.values()].includes(name)) name += "_";
    names.set(type.text, name);
  }
  return names;
}

/** Constructors without arguments, truth values, 0 and 1, unless a named constant has the value. */
function usualLiterals(
  types: SmtType[],
  names: Map<string, string>,
  sorts: Record<string, SortSpec<unknown>>,
  definitions: Definition[],
): string[] {
  const literals = types.flatMap((type) => {
    const bare = type.kind === "Data"
      ? type.constructors.filter(({ fields }) => fields.length === 0).map(({ name }) => name)
      : [];
    const taken = definitions.filter((other) =>
      other.takes.length === 0 && other.type.text === type.text
    ).map(({ run }) => run([]));
    return [...bare, "true", "false", "0", "1"].filter((text) => {
      const value = sorts[names.get(type.text)!].literal!(text);
      return value !== undefined &&
        !taken.some((other) => other !== UNSURE && sameValue(other, value));
    });
  });
  return [...new Set(literals)];
}

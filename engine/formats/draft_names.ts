/**
 * Drafts a names file for some rules. Most of a project's rules are true, so each operator gets the meaning
 * that makes most of them true at sample inputs. Its name breaks ties, and gives the search its start.
 */

import type { Domain } from "../language/domain.ts";
import { refute } from "../language/refuter.ts";
import { Reader, type Syntax, termOf } from "../language/terms/syntax.ts";
import {
  isVariable,
  operandsWithin,
  showTerm,
  variableName,
  variablesOf,
} from "../language/terms/term.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { sortedBy } from "../support/collections.ts";
import { attempt, InputError, plural } from "../support/errors.ts";
import { Source } from "../support/source.ts";
import { checkDraft } from "./check_draft.ts";
import { Names } from "./names.ts";
import { draftsOf } from "./read_file.ts";
import { checkTerm } from "./read_terms.ts";
import { formatOf } from "./readers/detect.ts";
import { type Draft, type Guard, isDraft } from "./readers/draft.ts";

export interface DraftedNames {
  domain: Domain;
  text: string;
  /** How many of the rules are read with it, and how many of those samples do not refute. */
  read: number;
  passing: number;
  /** How many of its names are the domain's own already. */
  familiar: number;
}

/** One of the user's names, at one arity. */
interface Unknown {
  name: string;
  arity: number;
  /** The start of its line, and the meanings that may end it, likeliest first. */
  start: string;
  meanings: string[];
  /** How many of those its name suggests. */
  suggested: number;
  rules: Draft[];
}

/** Words that people use for one thing. */
const SYNONYMS = [
  "+ add plus sum",
  "- sub minus subtract --",
  "* mul times mult multiply",
  "/ div divide sdiv",
  "% mod rem srem",
  "neg negate negative - ~",
  "&& and & conj",
  "|| or | disj",
  "! not ~",
  "^ xor",
  "-> implies",
  "< lt less lessthan slt",
  "<= le leq lte lesseq sle",
  "> gt greater greaterthan sgt",
  ">= ge geq gte greatereq sge",
  "== eq = equal equals",
  "!= ne neq <> noteq",
  "<< shl",
  ">> shr lshr",
  "log ln",
  "pow power expt",
  "abs fabs",
  "min fmin smin",
  "max fmax smax",
  "if ite select cond",
  "0 zero",
  "1 one",
  "is-null isnull",
].map((group) => group.split(" "));

/** What guards of one variable mostly ask, each with what their names then have in them. */
const GUARDS: [RegExp, string[]][] = [
  [/(not|non|n)_?zero/, ["(!= ?a 0)", "(ne ?a 0)", "(<> ?a 0)"]],
  [/(not|non)_?neg/, ["(>= ?a 0)", "(sge ?a 0)"]],
  [/pos/, ["(> ?a 0)", "(sgt ?a 0)"]],
  [/(?<!(not|non)_?)neg/, ["(< ?a 0)", "(slt ?a 0)"]],
  [/pow(er)?_?(of_?)?(two|2)/, ["(eq (popcnt ?a) 1)"]],
  [/const|lit|num/, ["const"]],
];

const MOST_ROUNDS = 3;
const MOST_RULES_TRIED = 40;
/** A meaning that its name does not suggest has to make this share of its rules true. */
const CONVINCING = 0.75;

export function draftNames(sources: readonly Source[], domain: Domain): DraftedNames {
  const files = sources.map((source) =>
    draftsOf(source, formatOf(source), domain, new Names(domain))
  );
  const fileOf = new Map(
    files.flatMap((file) =>
      file.drafts().filter(isDraft).map((draft) => [draft, file] as const).toArray()
    ),
  );
  const { unknowns, familiar } = unknownsIn(domain, [...fileOf.keys()]);
  const chosen = new Map(
    unknowns.map((unknown) => [unknown, unknown.suggested > 0 ? unknown.meanings[0] : undefined]),
  );
  const verdicts = new Map<string, boolean>();
  const tally = (rules: Iterable<Draft>, meanings: Map<Unknown, string | undefined>) => {
    const names = new Names(domain).read(
      new Source(
        [...meanings].flatMap(([{ start }, meaning]) => meaning ? `${start} = ${meaning}` : [])
          .join("\n"),
      ),
    );
    const read = Array.from(
      rules,
      (draft) => attempt(() => checkDraft(draft, fileOf.get(draft)!.contextFor(names))),
    ).flatMap((one) => one instanceof InputError ? [] : [one.rules[0]]);
    return {
      read: read.length,
      passing:
        read.filter((rule) => verdicts.getOrInsertComputed(rule.key, () => !refute(domain, rule)))
          .length,
    };
  };
  const tallyWith = (unknown: Unknown, meaning: string) =>
    tally(unknown.rules.slice(0, MOST_RULES_TRIED), new Map(chosen).set(unknown, meaning));

  const doubts = new Map<Unknown, string>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const unknown of unknowns) {
      checkpoint();
      const scored = unknown.meanings.map((meaning, place) => ({
        meaning,
        isSuggested: place < unknown.suggested,
        ...tallyWith(unknown, meaning),
      }));
      const [best, second] = sortedBy(
        scored,
        ({ passing, isSuggested }) => -passing - Number(isSuggested) * 1.5,
      );
      const isFit = best &&
        (best.isSuggested || (best.passing > 0 && best.passing >= CONVINCING * best.read));
      chosen.set(unknown, isFit ? best.meaning : undefined);
      const isSure = isFit && best.passing === best.read &&
        (best.isSuggested
          ? best.read > 0
          : best.passing > 2 && best.passing > (second?.passing ?? 0));
      doubts.set(
        unknown,
        isSure || !isFit
          ? ""
          : best.read === 0
          ? "unsure: no rule that can be read has it"
          : `unsure: ${best.passing} of ${plural(best.read, "rule")} pass${
            second?.passing === best.passing && best.passing > 0
              ? `, and as many with ${second.meaning}`
              : ""
          }`,
      );
    }
  }
  const lines = unknowns.map((unknown) => {
    const [meaning, doubt] = [chosen.get(unknown), doubts.get(unknown)];
    return meaning
      ? `${unknown.start} = ${meaning}${doubt && `  # ${doubt}`}`
      : `# ${unknown.start} = ?  unsure: nothing in ${domain.name} fits its ${
        plural(unknown.rules.length, "rule")
      }`;
  });
  return {
    domain,
    familiar,
    text: [`# A draft, for --domain ${domain.name}.`, ...lines, ""].join("\n"),
    ...tally(fileOf.keys(), chosen),
  };
}

function callsIn(guard: Guard): { call: string; args: Syntax[] }[] {
  return "call" in guard
    ? [guard]
    : "not" in guard
    ? callsIn(guard.not)
    : "all" in guard
    ? guard.all.flatMap(callsIn)
    : "any" in guard
    ? guard.any.flatMap(callsIn)
    : [];
}

function unknownsIn(
  domain: Domain,
  drafts: readonly Draft[],
): { unknowns: Unknown[]; familiar: number } {
  const found = new Map<string, Unknown>();
  const familiar = new Set<string>();
  const note = (draft: Draft, key: string, make: () => Omit<Unknown, "rules">) => {
    const { rules } = found.getOrInsertComputed(key, () => ({ ...make(), rules: [] }));
    if (rules.at(-1) !== draft) rules.push(draft);
  };
  for (const draft of drafts) {
    const terms = [draft.lhs, draft.rhs].map(termOf).flatMap(operandsWithin);
    for (
      const [name, ...args] of terms.map((term) =>
        typeof term === "string" ? [term] : term
      ) as string[][]
    ) {
      if (typeof name !== "string" || isVariable(name) || /^-?\d|[\s()#;"]/.test(name)) continue;
      if (
        args.length === 0
          ? domain.isConstant(name)
          : domain.operator(domain.unalias(name, args.length), args.length)
      ) familiar.add(name);
      // In some formats a bare name is a variable.
      else if (args.length > 0 || variablesOf(terms).length > 0) {
        note(draft, `${name} ${args.length}`, () => operatorNamed(domain, name, args.length));
      }
    }
    for (const { call, args } of (draft.guards ?? []).flatMap(callsIn)) {
      note(draft, `${call}(${args.length})`, () => guardNamed(domain, call, args.length));
    }
  }
  const unknowns = [...found.values()];
  // A name of one arity needs no pattern.
  for (
    const unknown of unknowns.filter(({ name, start }) =>
      start[0] === "(" && !domain.hasOperator(name) &&
      unknowns.filter((other) => other.name === name).length === 1
    )
  ) {
    [unknown.start, unknown.meanings] = [
      unknown.name,
      unknown.meanings.map((meaning) => meaning.slice(1).split(" ")[0]),
    ];
  }
  return { unknowns, familiar: familiar.size };
}

const parametersFor = (arity: number): string[] =>
  Array.from({ length: arity }, (_, i) => `?${variableName(i)}`);

function operatorNamed(domain: Domain, name: string, arity: number): Omit<Unknown, "rules"> {
  const word = name.toLowerCase().replace(/(?<=.)_/g, "");
  const alike = [word, ...SYNONYMS.filter((group) => group.includes(word)).flat()];
  const own = arity === 0
    ? domain.spec.constants ?? []
    : domain.operators.filter((operator) => operator.arity === arity && operator.evaluate).map((
      { name },
    ) => name);
  const { suggested = [], others = [] } = Object.groupBy(
    new Set(own),
    (other) => alike.includes(other.toLowerCase()) ? "suggested" : "others",
  );
  const call = (head: string) =>
    arity === 0 ? showTerm(head) : showTerm([head, ...parametersFor(arity)]);
  return {
    name,
    arity,
    start: call(name),
    meanings: [...suggested, ...others].map(call),
    suggested: suggested.length,
  };
}

/** Of the meanings that make as many rules true, `true` claims least. */
function guardNamed(domain: Domain, name: string, arity: number): Omit<Unknown, "rules"> {
  const isReadable = (text: string) =>
    text === "const" ||
    !(attempt(() =>
      checkTerm(new Reader(new Source(text)).readOnly(), {
        source: new Source(text),
        domain,
        names: "error",
      })
    ) instanceof InputError);
  const usual = arity === 1
    ? GUARDS.map(([sign, forms]) => ({
      isSuggested: sign.test(name.toLowerCase().replaceAll("-", "_")),
      meaning: forms.find(isReadable),
    })).filter(({ meaning }) => meaning)
    : [];
  const tests = arity === 2
    ? domain.operators.filter(({ arity, gives }) =>
      arity === 2 && gives === domain.truthSort && gives.spec.values
    ).map(({ name }) => `(${name} ?a ?b)`)
    : [];
  const suggested = usual.filter(({ isSuggested }) => isSuggested).map(({ meaning }) => meaning!);
  const meanings = [
    ...new Set([...suggested, "true", ...usual.map(({ meaning }) => meaning!), ...tests]),
  ];
  return {
    name,
    arity,
    start: `${name}(${parametersFor(arity).join(", ")})`,
    meanings,
    suggested: suggested.length,
  };
}

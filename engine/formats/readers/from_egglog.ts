/** The rules of an egglog program. This file follows its commands; `egglog_rule.ts` reads one rule. */

import type { Domain } from "../../language/domain.ts";
import { headOf, itemsOf, Reader, type Syntax, termOf } from "../../language/terms/syntax.ts";
import { subterms, type Term } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { type Found, Notice, notJudged } from "./draft.ts";
import { claimsOf } from "./egglog_claims.ts";
import { EgglogRule, isPrimitiveSort, type Scope } from "./egglog_rule.ts";

const RULES = ["rewrite", "birewrite", "rule"];
/** Whether a file starts as those do that Enumo writes. */
export function isOurEgglog({ text }: Source): boolean {
  return /^\s*; [\d,]+ rules? of .*\s+; Operators, with their arities/m.test(
    text.slice(0, 100_000),
  );
}

export function* parseEgglog(source: Source, domain: Domain, names: Names): Generator<Found> {
  const forms = new Reader(source, "egglog").readAll();
  const program = new Program(source, domain, names, new Set(forms.flatMap(computedConstructors)));
  for (const form of forms) yield* program.run(form);
}

const ARITHMETIC = /^([-+*/%&|^]|[<>]=?|<<|>>|min|max)$/;

/** The names whose one argument a command computes, or computes with. Such a constructor makes literals. */
function computedConstructors(form: Syntax): string[] {
  const lists = subterms(termOf(form)).filter((term) => typeof term !== "string");
  const computations = lists.filter(([head]) => ARITHMETIC.test(String(head)));
  const numbers = new Set<Term>([...computations, ...computations.flat()]);
  return lists.filter((list) => list.length === 2 && numbers.has(list[1])).map(([head]) =>
    String(head)
  );
}

class Program {
  #scope: Scope;
  /** What each `pop` goes back to. */
  readonly #pushed: Scope[] = [];
  readonly #isOurs: boolean;

  constructor(
    private source: Source,
    private domain: Domain,
    private names: Names,
    computed: ReadonlySet<string>,
  ) {
    this.#scope = { signatures: new Map(), globals: new Map(), universes: new Set(), computed };
    this.#isOurs = isOurEgglog(source);
  }

  *run(form: Syntax): Generator<Found> {
    if ("atom" in form) {
      yield this.source.error(
        form.offset,
        `expected a command in brackets, but found ${form.atom}`,
      );
      return;
    }
    const [command, [, ...rest]] = [headOf(form) ?? "", form.items];
    const times = Math.min(1000, Number(headOf(rest[0]) ?? 1));
    if (RULES.includes(command)) yield* this.#rule(form);
    else if (command === "with-ruleset") {
      for (const inner of rest.slice(1)) yield* this.run(inner);
    } else if (command === "include") {
      yield new Notice(this.source, form.offset, "an included file is not read; name it too");
    } else if (command === "push") {
      for (let i = 0; i < times; i++) this.#push();
    } else if (command === "pop") {
      for (let i = 0; i < times; i++) this.#scope = this.#pushed.pop() ?? this.#scope;
    } else {
      this.#declare(command, rest);
      for (const inner of rulesWithin(form)) {
        yield notJudged(this.source, inner.offset, `it stands inside (${command} …)`);
      }
    }
  }

  #push(): void {
    const { signatures, globals, universes } = this.#scope;
    this.#pushed.push({
      ...this.#scope,
      signatures: new Map(signatures),
      globals: new Map(globals),
      universes: new Set(universes),
    });
  }

  #declare(command: string, parts: Syntax[]): void {
    const { signatures, globals } = this.#scope;
    const [name = "", words] = [
      headOf(parts[0]),
      (list: Syntax[]) => list.map((item) => headOf(item) ?? ""),
    ];
    if (command === "datatype*") {
      for (const sort of parts.filter((sort) => headOf(sort) !== "sort")) {
        this.#declare("datatype", itemsOf(sort));
      }
    } else if (command === "datatype") {
      for (const variant of parts.slice(1).filter((variant) => "items" in variant)) {
        const [constructor, ...takes] = words(itemsOf(variant));
        const end = takes.findIndex((word) => word.startsWith(":"));
        signatures.set(constructor, {
          takes: end < 0 ? takes : takes.slice(0, end),
          gives: name,
          isConstructor: true,
        });
      }
    } else if (["constructor", "function", "relation"].includes(command)) {
      const gives = headOf(parts[2]) ?? "Unit";
      // Before egglog had constructors, a function to a datatype with no way to merge was one.
      const isOldStyle = command === "function" && !isPrimitiveSort(gives) &&
        !words(parts).some((word) => /^:(no-)?merge$/.test(word));
      signatures.set(name, {
        takes: words(itemsOf(parts[1])),
        gives,
        isConstructor: command === "constructor" || isOldStyle,
      });
    } else if (command === "let" && parts.length === 2) globals.set(name, parts[1]);
  }

  *#rule(form: Syntax): Generator<Found> {
    const [, facts, actions] = itemsOf(form).map(itemsOf);
    if (
      this.#isOurs && headOf(form) === "rule" &&
      !actions?.some((action) => headOf(action) === "union")
    ) {
      // Our own exports have such rules to add the terms of conditions, and to list every term.
      if (facts?.length === 1 && /^universe/.test(headOf(actions?.[0]) ?? "")) {
        this.#scope.universes.add(headOf(actions[0])!);
      }
      return;
    }
    const primitiveOf = (name: string) =>
      [this.#scope.signatures.get(name)?.gives].find(isPrimitiveSort);
    const claims = attempt(() => claimsOf(this.source, this.names, form, primitiveOf));
    if (claims instanceof InputError) return yield claims;
    for (const claim of claims) {
      yield attempt(() =>
        new EgglogRule(this.source, this.domain, this.names, this.#scope, claim).draft()
      );
    }
  }
}

function rulesWithin(form: Syntax): Syntax[] {
  return itemsOf(form).flatMap((item) =>
    itemsOf(item).length > 2 && RULES.includes(headOf(item) ?? "") ? [item] : rulesWithin(item)
  );
}

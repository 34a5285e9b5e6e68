/** Reads the commands of an SMT-LIB file. Nothing in it is run. */

import type { Source } from "../../support/source.ts";
import { headOf, itemsOf, Reader, type Syntax } from "../../language/terms/syntax.ts";
import { Compiler } from "./compiler.ts";
import { Declarations } from "./declarations.ts";

/** A word of a setting, with its place. */
export interface Word {
  text: string;
  offset: number;
}

export interface Script {
  declarations: Declarations;
  compiler: Compiler;
  /** The words of each `(set-info :enumo-NAME …)`, by NAME. */
  settings: Map<Setting, Word[][]>;
}

const SETTINGS = [
  "description",
  "agreement",
  "constants",
  "helpers",
  "facts",
  "truth",
  "defined",
  "name",
  "meaning",
  "signed",
] as const;
export type Setting = (typeof SETTINGS)[number];

/** These say nothing of the language. */
const IGNORED = ["set-logic", "set-option", "check-sat", "exit"];

export function readScript(source: Source): Script {
  const declarations = new Declarations(source);
  const script: Script = {
    declarations,
    compiler: new Compiler(declarations),
    settings: new Map(),
  };
  for (const command of new Reader(source, "smtlib").readAll()) {
    const [name, [, ...parts]] = [
      "items" in command ? headOf(command) : undefined,
      itemsOf(command),
    ];
    const expect = (usage: string, fits = parts.length === usage.split(" ").length) => {
      if (!fits) throw source.error(command.offset, `expected (${name} ${usage})`);
    };
    if (name === "define-fun") {
      expect("NAME (PARAMETERS) SORT TERM", parts.length === 4 && "items" in parts[1]);
      script.compiler.define(parts[0], itemsOf(parts[1]), parts[2], parts[3]);
    } else if (name === "define-const") {
      expect("NAME SORT TERM");
      script.compiler.define(parts[0], [], parts[1], parts[2]);
    } else if (name === "define-sort") {
      expect("NAME (PARAMETERS) SORT");
      declarations.defineSort(parts[0], parts[1], parts[2]);
    } else if (name === "declare-datatype") {
      expect("NAME (CONSTRUCTORS)");
      declarations.declareDatatypes([[parts[0], parts[1]]]);
    } else if (name === "declare-datatypes") {
      const [names, definitions] = [itemsOf(parts[0]), itemsOf(parts[1])];
      const fits = parts.length === 2 && names.length === definitions.length &&
        names.every((pair) => itemsOf(pair).length === 2);
      expect("((NAME ARITY) …) ((CONSTRUCTORS) …)", fits);
      declarations.declareDatatypes(names.map((pair, i) => [itemsOf(pair)[0], definitions[i]]));
    } else if (name === "set-info") readSetting(source, parts, script.settings);
    else if (name === undefined) {
      throw source.error(command.offset, "expected a command, such as (define-fun …)");
    } else if (!IGNORED.includes(name)) {
      throw source.error(
        command.offset,
        `${name} is not supported; a language is made of define-fun, define-sort and declare-datatypes`,
      );
    }
  }
  return script;
}

function readSetting(
  source: Source,
  [keyword, ...values]: Syntax[],
  settings: Script["settings"],
): void {
  const name = headOf(keyword)?.match(/^:enumo-(.*)/)?.[1] as Setting | undefined;
  if (name === undefined) return;
  if (!SETTINGS.includes(name)) {
    throw source.error(
      keyword.offset,
      `there is no such setting; there are ${SETTINGS.map((s) => `:enumo-${s}`).join(" ")}`,
    );
  }
  const words = values.flatMap((value) => "items" in value ? value.items : [value]).flatMap(
    (word): Word[] => {
      if (!("atom" in word)) {
        throw source.error(word.offset, "expected a word or a string, not a list");
      }
      if (word.atom[0] !== '"') {
        return [{ text: word.atom.replace(/^\|([^]*)\|$/, "$1"), offset: word.offset }];
      }
      return Array.from(
        word.atom.slice(1, -1).matchAll(/\S+/g),
        (match) => ({
          text: match[0].replaceAll('""', '"'),
          offset: word.offset + 1 + match.index,
        }),
      );
    },
  );
  if (words.length === 0 && name !== "constants") {
    throw source.error(keyword.offset, "this setting needs a value");
  }
  settings.set(name, [...settings.get(name) ?? [], words]);
}

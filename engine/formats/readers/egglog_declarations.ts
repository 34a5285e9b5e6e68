/** Reads the commands that declare egglog's tables: `datatype`, `constructor`, `function` and `relation`. */

import { headOf, itemsOf, type Syntax } from "../../language/terms/syntax.ts";
import { argumentsOf, isPrimitiveSort, type Signature } from "./egglog_scope.ts";

export interface Declaration extends Signature {
  name: string;
  offset: number;
  /** The command whose options it may have. For a variant of a datatype, that is `constructor`. */
  command: string;
  options: Syntax[];
}

const wordOf = (syntax?: Syntax) => headOf(syntax) ?? "";

/** Nothing for any other command. */
export function declarationsOf(form: Syntax): Declaration[] {
  const [command, args] = [wordOf(form), argumentsOf(form)];
  if (command === "datatype") return variantsOf(args);
  if (command === "datatype*") {
    return args.filter((sort) => headOf(sort) !== "sort").map(itemsOf).flatMap(variantsOf);
  }
  if (!/^(constructor|function|relation)$/.test(command)) return [];
  const [table, inputs, ...options] = args;
  const gives = command === "relation" ? "Unit" : wordOf(options.shift());
  // Before egglog had constructors, a function to a datatype with no way to merge was one.
  const isConstructor = !isPrimitiveSort(gives) &&
    !options.some((word) => /^:(no-)?merge$/.test(wordOf(word)));
  return [{
    name: wordOf(table),
    offset: (table ?? form).offset,
    kind: gives === "Unit" ? "relation" : isConstructor ? "constructor" : "function",
    takes: itemsOf(inputs).map(wordOf),
    gives,
    command,
    options,
  }];
}

function variantsOf([sort, ...variants]: Syntax[]): Declaration[] {
  return variants.map((variant) => {
    const rest = argumentsOf(variant);
    const start = rest.findIndex((item) => wordOf(item).startsWith(":"));
    const options = start < 0 ? [] : rest.splice(start);
    return {
      name: wordOf(variant),
      offset: variant.offset,
      kind: "constructor",
      takes: rest.map(wordOf),
      gives: wordOf(sort),
      command: "constructor",
      options,
    };
  });
}

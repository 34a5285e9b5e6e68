import * as flags from "../flags/common.ts";
import { builtin, BUILTIN_NAMES, showTerm } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { deliver, deliverJson } from "../output/deliver.ts";

export function domainsCommand(): AnyCommand {
  return command("domains", "List the built-in domains and their recipes.", "domains")
    .addOption(flags.jsonOption())
    .action(({ json }) => {
      const domains = BUILTIN_NAMES.map((name) => {
        const { domain, recipes } = builtin(name)!;
        const { description, fastForwarding } = domain.spec;
        const operators = domain.operators.filter((op) =>
          !fastForwarding?.forbidden.includes(op.name) && op === domain.operator(op.name, op.arity)
        )
          .map(({ name, arity, signature }) => ({ name, arity, signature }));
        return {
          name,
          description,
          sorts: domain.spec.sorts && Object.keys(domain.spec.sorts),
          recipes: Object.keys(recipes),
          operators,
        };
      });
      if (json) return deliverJson({ domains });
      const entries = domains.map(({ name, description, recipes: [first, ...others], operators }) =>
        `${name}: ${description}\n` +
        `  operators: ${[...new Set(operators.map(({ name }) => showTerm(name)))].join(" ")}\n` +
        `  recipes:   ${[`${first} (default)`, ...others].join(", ")}\n`
      );
      deliver(
        `${
          entries.join("")
        }\nEvery width from bv1 to bv128 works, as do i8, i16 and i64. "enumo init NAME" starts a domain of your own.\n`,
      );
    });
}

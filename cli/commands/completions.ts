import { Argument, type Option } from "@commander-js/extra-typings";
import { builtin, BUILTIN_NAMES } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { print } from "../output/terminal.ts";

/** What may follow `enumo` and the words of `path`. */
interface Context {
  path: string;
  /** Subcommands, or an argument's choices. */
  words: string[];
  options: { flag: string; description: string; takesValue: boolean; values: readonly string[] }[];
}

function valuesOf({ long, argChoices }: Option): readonly string[] {
  if (["--domain", "--from", "--to"].includes(long!)) return BUILTIN_NAMES;
  if (long !== "--recipe") return argChoices ?? [];
  return [...new Set(BUILTIN_NAMES.flatMap((name) => Object.keys(builtin(name)!.recipes)))];
}

/** Innermost first, so that the first to match is the right one. */
function contexts(command: AnyCommand, path = ""): Context[] {
  const options = command.createHelp().visibleOptions(command).map((option) => ({
    flag: option.long!,
    description: option.description,
    takesValue: option.required,
    values: valuesOf(option),
  }));
  const words = [
    ...command.commands.map((sub) => sub.name()),
    ...command.registeredArguments.flatMap(({ argChoices }) => argChoices ?? []),
  ];
  const inner = command.commands.flatMap((sub) => contexts(sub, `${path}${sub.name()} `));
  return [...inner, { path, words, options }];
}

/** A `case` that both bash and zsh read: it sets `choices` from `line`, `last` and `word`. */
function choose(all: Context[]): string {
  const arms = all.map(({ path, words, options }) => {
    const values = options.filter(({ takesValue }) => takesValue)
      .map(({ flag, values }) => `        ${flag}) choices="${values.join(" ")}" ;;\n`);
    const names = options.map(({ flag }) => flag).join(" ");
    return `    "${path}"*)\n      case $last in\n${values.join("")}` +
      `        *) case $word in -*) choices="${names}" ;; *) choices="${
        words.join(" ")
      }" ;; esac ;;\n` +
      "      esac ;;\n";
  });
  return `  case $line in\n${arms.join("")}  esac`;
}

const SCRIPTS = {
  bash: (all: Context[]) =>
    `_enumo() {
  local line="\${COMP_WORDS[*]:1:COMP_CWORD-1} " last=\${COMP_WORDS[COMP_CWORD-1]}
  local word=\${COMP_WORDS[COMP_CWORD]} choices
${choose(all)}
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _enumo enumo
`,
  zsh: (all: Context[]) =>
    `#compdef enumo
_enumo() {
  local line="\${words[2,CURRENT-1]} " last=\${words[CURRENT-1]} word=\${words[CURRENT]} choices
${choose(all)}
  compadd -- \${=choices} || _files
}
if [[ $funcstack[1] == _enumo ]]; then _enumo "$@"; else compdef _enumo enumo; fi
`,
  fish: (all: Context[]) =>
    all.flatMap(({ path, words, options }) => {
      const seen = path.split(" ").filter(Boolean).map((word) =>
        `__fish_seen_subcommand_from ${word}`
      );
      if (words.length > 0) seen.push(`not __fish_seen_subcommand_from ${words.join(" ")}`);
      const start = `complete -c enumo -n '${seen.join("; and ")}'`;
      return [
        ...words.length > 0 ? [`${start} -f -a '${words.join(" ")}'\n`] : [],
        ...options.map(({ flag, description, takesValue, values }) =>
          `${start} -l ${flag.slice(2)}${takesValue ? " -r" : ""}` +
          `${values.length > 0 ? ` -a '${values.join(" ")}'` : ""}` +
          ` -d '${description.replace(/['\\]/g, "\\$&")}'\n`
        ),
      ];
    }).join(""),
};

export function completionsCommand(): AnyCommand {
  return command(
    "completions",
    "Print a completion script for a shell.",
    "completions bash > ~/.local/share/bash-completion/completions/enumo",
    "completions zsh > ~/.zfunc/_enumo",
    "completions fish > ~/.config/fish/completions/enumo.fish",
  )
    .addArgument(new Argument("<shell>", "the shell").choices(["bash", "zsh", "fish"] as const))
    .action((shell, _, command) => print(SCRIPTS[shell](contexts(command.parent!))));
}

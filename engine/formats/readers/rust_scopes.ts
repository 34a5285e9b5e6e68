/** What each name means at a place in a Rust file, by the Reference's "Scopes" and "Use declarations". */

import type { RustToken } from "./rust_syntax.ts";

export interface RustFunction {
  name: string;
  /** The tokens before each parameter's colon, without `self`. */
  parameters: RustToken[][];
  takesString: boolean;
  /** The words of its return type. */
  returns: string[];
  body: RustToken;
  scope: Scope;
}

/** A binding that has none of the optional parts is of a variable or constant whose value is unknown. */
export interface Binding {
  /** Its whole path, as far as the file shows: `["signs", "is_pos"]`. */
  path: string[];
  /** For a variable, the name where it is bound. */
  variable?: RustToken;
  value?(): RustToken | undefined;
  function?: RustFunction;
  module?: Scope;
  /** For a struct, its fields in order. */
  fields?: string[];
  /** For a `use` or a `type`, the path as written, and the scope in which that is. */
  alias?: { path: string[]; scope: Scope };
  /** Whether `path` leads out of this file. */
  isForeign?: boolean;
  /** Whether `#[cfg]` may remove it, so that the name means something else. */
  isConditional?: boolean;
  isUsed?: boolean;
}

/** Ends a chain of imports that goes round in a circle. */
const MOST_IMPORTS = 8;

export class Scope {
  readonly #bindings = new Map<string, Binding>();
  /** The paths of its `use …::*`. An empty one stands for a macro that may declare anything. */
  readonly globs: string[][] = [];
  #globModules?: (Scope | undefined)[];
  /** The names of the modules around it. */
  readonly path: string[];

  /** A module sees no name from outside, and a function no variable. */
  constructor(
    readonly kind: "block" | "function" | "module",
    readonly outer?: Scope,
    name?: string,
  ) {
    this.path = [...outer?.path ?? [], ...name ? [name] : []];
  }

  /** An item that is declared twice, as under `#[cfg(a)]` and `#[cfg(not(a))]`, is unknown. */
  declare(name: string, binding: Binding): this {
    this.#bindings.set(name, this.#bindings.has(name) ? { path: binding.path } : binding);
    return this;
  }

  /** A scope in which each of these tokens is a variable of unknown value. */
  hiding(names: readonly RustToken[]): Scope {
    const scope = new Scope("block", this);
    for (const variable of names) {
      scope.#bindings.set(variable.text, { path: [variable.text], variable });
    }
    return scope;
  }

  /** What a path means. `user` is the token that has it. */
  resolve([first, ...rest]: string[], user?: RustToken, imports = 0): Binding {
    let binding = this.#start(first, user, imports);
    for (const name of rest) {
      const { module, path } = binding;
      binding =
        (name === "super" ? module && module.#start(name) : module && module.#own(name, imports)) ??
          { path: [...path, name], isForeign: true };
    }
    return binding;
  }

  #start(name: string, user?: RustToken, imports = 0): Binding {
    if (name !== "self" && name !== "super") {
      // `$x` is an argument that another file gives to a macro.
      const isForeign = name === "$crate" || !name.startsWith("$");
      return this.#find(name, user, imports) ?? { path: [name], isForeign };
    }
    const own = this.#module();
    const module = name === "self" ? own : own.outer && own.outer.#module();
    return module ? { path: module.path, module } : { path: [name], isForeign: true };
  }

  #module(): Scope {
    return this.#outwards().find(({ kind }) => kind === "module")!;
  }

  *#outwards(): Generator<Scope> {
    yield this;
    for (
      let scope = this.outer, last = this.kind;
      scope && last !== "module";
      scope = scope.outer
    ) {
      yield scope;
      last = scope.kind;
    }
  }

  #find(name: string, user: RustToken | undefined, imports: number): Binding | undefined {
    let [seesVariables, seesItems] = [true, true];
    let conditional: Binding | undefined;
    for (const scope of this.#outwards()) {
      const binding = scope.#own(name, imports);
      if (binding) {
        const { path, variable } = binding;
        const isCertain = variable ? seesVariables && isSameVariable(variable, user) : seesItems;
        if (conditional || (!isCertain && !binding.isForeign)) return { path };
        if (!binding.isConditional) return binding;
        conditional = binding;
      }
      seesVariables &&= scope.kind !== "function";
      seesItems &&= !scope.#isOpen(imports);
    }
    return conditional && !seesItems ? { path: conditional.path } : conditional;
  }

  /** What this scope itself declares or imports. */
  #own(name: string, imports: number): Binding | undefined {
    const binding = this.#bindings.get(name);
    if (imports > MOST_IMPORTS) return binding && { path: binding.path };
    if (binding?.alias) {
      const { path, scope } = binding.alias;
      // In `use log::log`, the first name is the crate's.
      if (path[0] === name) return { path, isForeign: true };
      const target = scope.resolve(path, undefined, imports + 1);
      return binding.isConditional && !target.isForeign ? { path: target.path } : target;
    }
    if (binding) return binding;
    const found = new Set(
      this.#globbed(imports).flatMap((module) => module && module.#own(name, imports + 3) || []),
    );
    const [first] = found;
    const isCertain = found.size === 1 && !first.isConditional &&
      (first.isForeign || !this.#isOpen(imports));
    return !first || isCertain ? first : { path: first.path };
  }

  /** The module of each glob; undefined for one that is not in this file. */
  #globbed(imports: number): (Scope | undefined)[] {
    if (!this.#globModules) {
      // The path of one glob is not looked up in the others.
      this.#globModules = [];
      this.#globModules = this.globs.map((path) =>
        path.length > 0 ? this.resolve(path, undefined, imports + 1).module : undefined
      );
    }
    return this.#globModules;
  }

  /** Whether this scope may have names that the file does not show. */
  #isOpen(imports: number): boolean {
    return this.#globbed(imports).includes(undefined);
  }
}

/** Hygiene: a macro's body sees the variables that it binds itself, and those bound before its definition. */
function isSameVariable(variable: RustToken, user?: RustToken): boolean {
  return variable.expansion === user?.expansion ||
    (variable.expansion === undefined && user !== undefined && variable.offset < user.offset);
}

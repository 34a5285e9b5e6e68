/**
 * The ways in which people write a rule of integers. Each form takes a rule `{ lhs, rhs }` and gives
 * the text of a file that has it.
 */

const pattern = (text) => `"${text}".parse::<Pattern<L>>().unwrap()`;
const list = (...rules) => `pub fn rules() -> Vec<Rewrite<L, ()>> { vec![${rules.join(",\n")}] }`;
const block = (code) =>
  `pub fn rules() -> Vec<Rewrite<L, ()>> {\nlet mut rules = vec![];\n${code}\nrules }`;
/** A rule whose right side is the value of a Rust expression. */
const ruleTo = (lhs, code) => `rw!("r"; "${lhs}" => { ${code}.parse::<Pattern<L>>().unwrap() })`;
const rw = (lhs, rhs) => `rw!("r"; "${lhs}" => "${rhs}")`;
const LAW = `fn law(l: &str, r: &str) -> Rewrite<L, ()> {
  Rewrite::new("r", l.parse::<Pattern<L>>().unwrap(), r.parse::<Pattern<L>>().unwrap()).unwrap()
}`;
const escaped = (text, escape) => text.replace(/./g, (c) => escape(c.charCodeAt(0).toString(16)));

/** Rust that the reader follows. `egg::*` and `rewrite as rw` are in scope. */
export const RUST_FORMS = {
  "rw!": ({ lhs, rhs }) => list(rw(lhs, rhs)),
  "a path to the macro": ({ lhs, rhs }) => list(`egg::rewrite! { "r"; "${lhs}" => "${rhs}" }`),
  "a renamed macro": ({ lhs, rhs }) =>
    `use egg::rewrite as axiom;\n${list(`axiom!("r"; "${lhs}" => "${rhs}")`)}`,
  "raw strings": ({ lhs, rhs }) => list(`rw!("r"; r"${lhs}" => r##"${rhs}"##)`),
  "escapes": ({ lhs, rhs }) =>
    list(rw(escaped(lhs, (hex) => `\\x${hex}`), escaped(rhs, (hex) => `\\u{00_00${hex}}`))),
  "broken lines": ({ lhs, rhs }) =>
    list(rw(lhs.replaceAll(" ", " \\\n   "), rhs.replaceAll(" ", "\n"))),
  "Rewrite::new": ({ lhs, rhs }) =>
    list(`Rewrite::new("r", ${pattern(lhs)}, ${pattern(rhs)}).unwrap()`),
  "type arguments": ({ lhs, rhs }) =>
    list(`::egg::Rewrite::<L, ()>::new("r", ${pattern(lhs)}, ${pattern(rhs)}).unwrap()`),
  "a type alias": ({ lhs, rhs }) =>
    `type Law = Rewrite<L, ()>;\n${
      list(`Law::new("r", ${pattern(lhs)}, ${pattern(rhs)}).unwrap()`)
    }`,
  "a renamed type": ({ lhs, rhs }) =>
    `use egg::Rewrite as Law;\n${list(`Law::new("r", ${pattern(lhs)}, ${pattern(rhs)}).unwrap()`)}`,
  "a constant below": ({ lhs, rhs }) =>
    `${list(ruleTo(lhs, "RHS"))}\nconst RHS: &'static str = "${rhs}";`,
  "an inner constant below": ({ lhs, rhs }) =>
    `const RHS: &str = "0";\n${
      block(`rules.push(${ruleTo(lhs, "RHS")});\nconst RHS: &str = "${rhs}";`)
    }`,
  "an associated constant": ({ lhs, rhs }) =>
    `const RHS: &str = "${rhs}";\nimpl L { const RHS: &'static str = "0"; pub fn rule() -> Rewrite<L, ()> { ${
      ruleTo(lhs, "RHS")
    } } }\n${list("L::rule()")}`,
  "two modules": ({ lhs, rhs }) =>
    `mod a { pub const RHS: &str = "0"; }\nmod b { pub const RHS: &str = "${rhs}"; }\nuse b::RHS as RIGHT;\n${
      list(ruleTo(lhs, "RIGHT"))
    }`,
  "an import over a constant": ({ lhs, rhs }) =>
    `const RHS: &str = "0";\nmod b { pub const RHS: &str = "${rhs}"; }\n${
      block(`use b::*;\nrules.push(${ruleTo(lhs, "RHS")});`)
    }`,
  "a second let": ({ lhs, rhs }) =>
    block(`let r = "0";\nlet r#r = "${rhs}";\n{ let r = "1"; }\nrules.push(${ruleTo(lhs, "r")});`),
  "format!": ({ lhs, rhs }) =>
    block(
      `let (_, z) = (0, 0); let k = 0; let r = "${rhs}";\nrules.push(${
        ruleTo(lhs, 'format!("({1} {r} (* {k} {0}))", 7, "+")')
      });`,
    ),
  "a named argument": ({ lhs, rhs }) =>
    block(`let r = "0";\nrules.push(${ruleTo(lhs, `format!("{r}", r = "${rhs}")`)});`),
  "concat!": ({ lhs, rhs }) => list(ruleTo(lhs, `concat!("(", stringify!(+), " ", 0, " ${rhs})")`)),
  "a function": ({ lhs, rhs }) => `${LAW}\n${list(`law("${lhs}", "${rhs}")`)}`,
  "a function of a function": ({ lhs, rhs }) =>
    `${LAW}\nfn flip(r: &str, l: &str) -> Rewrite<L, ()> { law(l, r) }\n${
      list(`flip("${rhs}", "${lhs}")`)
    }`,
  "a method": ({ lhs, rhs }) =>
    `impl L { ${LAW.replace("(l:", "(&self, l:")} }\n${list(`L.law("${lhs}", "${rhs}")`)}`,
  "functions of one name": ({ lhs, rhs }) =>
    `mod a { use super::*; pub ${LAW} }\nmod b { pub fn law(l: &str, r: &str) {} }\n${
      list(`a::law("${lhs}", "${rhs}")`)
    }`,
  "a rule as an argument": ({ lhs, rhs }) =>
    `fn pair(l: &str, mut rest: Vec<Rewrite<L, ()>>) -> Vec<Rewrite<L, ()>> { rest.push(rw!("r"; { l.parse::<Pattern<L>>().unwrap() } => "1")); rest }\n${
      block(`rules.extend(pair("1", vec![${rw(lhs, rhs)}]));`)
    }`,
  "a repetition": ({ lhs, rhs }) =>
    `macro_rules! all { ($($l:literal => $($r:literal)|+),* $(,)?) => { vec![$($(rw!("r"; $l => $r)),+),*] }; }\n${
      block(`rules.extend(all!("1" => "1", "${lhs}" => "${lhs}" | "${rhs}",));`)
    }`,
  "an arm after an expression": ({ lhs, rhs }) =>
    `macro_rules! m { ($e:expr) => { ${
      rw("1", "1")
    } }; (@to $r:tt) => { rw!("r"; "${lhs}" => $r) }; }\n${list(`m!(@to "${rhs}")`)}`,
  "an arm that leaves a word over": ({ lhs, rhs }) =>
    `macro_rules! m { ($(to)* to end $r:tt) => { rw!("r"; "${lhs}" => $r) }; ($($t:tt)*) => { ${
      rw("1", "1")
    } }; }\n${list(`m!(to to end "${rhs}")`)}`,
  "an arm for a name": ({ lhs, rhs }) =>
    `macro_rules! m { ($r:ident) => { ${ruleTo(lhs, "$r")} }; ($e:expr) => { ${
      rw("1", "1")
    } }; }\n${block(`let r = "${rhs}";\nrules.push(m!(r));`)}`,
  "an expression that is passed on": ({ lhs, rhs }) =>
    `macro_rules! m { (0) => { ${rw("1", "1")} }; ($e:expr) => { ${
      rw(lhs, rhs)
    } }; }\nmacro_rules! n { ($e:expr) => { m!($e) }; }\n${list("n!(0)")}`,
  "a macro that binds a name": ({ lhs, rhs }) =>
    `macro_rules! set { ($x:ident, $v:expr) => { let $x = $v; }; }\n${
      block(`let r = "0";\nset!(r, "${rhs}");\nrules.push(${ruleTo(lhs, "r")});`)
    }`,
  "macros of one name": ({ lhs, rhs }) =>
    `macro_rules! m { ($r:tt) => { rw!("r"; "${lhs}" => $r) }; }\nfn other() { macro_rules! m { ($r:tt) => { ${
      rw("1", "1")
    } }; } let _: Rewrite<L, ()> = m!(0); }\n${list(`m!("${rhs}")`)}`,
};

/**
 * Rust that the reader need not follow. `decoy` is a right side that makes the rule true, and that a
 * careless reader would take. `other` is a module in another file.
 */
export const RUST_TRAPS = {
  "#[cfg] on constants": ({ lhs, rhs, decoy }) =>
    `#[cfg(all())] const RHS: &str = "${rhs}";\n#[cfg(any())] const RHS: &str = "${decoy}";\n${
      list(ruleTo(lhs, "RHS"))
    }`,
  "#[cfg] on a let": ({ lhs, rhs, decoy }) =>
    block(`let r = "${rhs}";\n#[cfg(any())] let r = "${decoy}";\nrules.push(${ruleTo(lhs, "r")});`),
  "#[cfg] on functions": ({ lhs, rhs, decoy }) =>
    `#[cfg(all())] fn m(_: &str) -> Rewrite<L, ()> { ${
      rw(lhs, rhs)
    } }\n#[cfg(any())] fn m(_: &str) -> Rewrite<L, ()> { ${rw(lhs, decoy)} }\n${list('m("")')}`,
  "#[cfg] on macros": ({ lhs, rhs, decoy }) =>
    `#[cfg(all())] macro_rules! m { ($a:tt, $b:tt) => { rw!("r"; "${lhs}" => $a) }; }\n#[cfg(any())] macro_rules! m { ($a:tt, $b:tt) => { rw!("r"; "${lhs}" => $b) }; }\n${
      list(`m!("${rhs}", "${decoy}")`)
    }`,
  "#[cfg] on a macro's call": ({ lhs, rhs, decoy }) =>
    `macro_rules! set { ($x:ident) => { let _ = 0; let $x = "${decoy}"; }; }\n${
      block(`let r = "${rhs}";\n#[cfg(any())] set!(r);\nrules.push(${ruleTo(lhs, "r")});`)
    }`,
  "#[cfg] on modules": ({ lhs, rhs, decoy }) =>
    `#[cfg(all())] mod m { pub const RHS: &str = "${rhs}"; }\n#[cfg(any())] mod m { pub const RHS: &str = "${decoy}"; }\n${
      list(ruleTo(lhs, "m::RHS"))
    }`,
  ...Object.fromEntries(
    Object.entries({
      "match": 'match Some("RHS") { None => {} Some(r) => PUSH }',
      "match after if": 'match Some("RHS") { None => if true {} else {} Some(r) => PUSH, }',
      "if let": 'if let Some(r) = Some("RHS") { PUSH; }',
      "while let": 'let mut next = Some("RHS"); while let Some(r) = next.take() { PUSH; }',
      "let else": 'let Some(r) = Some("RHS") else { panic!() }; PUSH;',
      "a tuple": 'let (r, _) = ("RHS", 0); PUSH;',
      "for": 'for r in ["RHS"] { PUSH; }',
      "a closure": '["RHS"].iter().for_each(|r| PUSH);',
      "a closure after a block": 'let mut add = { if true {} |r: &str| PUSH }; add("RHS");',
      "a late value": 'let r; r = "RHS"; PUSH;',
      "mutation": 'let mut r = r; r = "RHS"; PUSH;',
      "replace": 'let r = r.replace(r, "RHS"); PUSH;',
      "a choice": 'let r = if rules.is_empty() { "RHS" } else { r }; PUSH;',
      "another file's macro": 'other::set!(r, "RHS"); PUSH;',
    }).map((
      [name, code],
    ) => [
      name,
      ({ lhs, rhs, decoy }) =>
        block(
          `let r = "${decoy}";\n${
            code.replace("RHS", rhs).replace("PUSH", `rules.push(${ruleTo(lhs, "r")})`)
          }`,
        ),
    ]),
  ),
  "a parameter that changes": ({ lhs, rhs, decoy }) =>
    `fn m(mut r: &str) -> Rewrite<L, ()> { r = "${rhs}"; ${ruleTo(lhs, "r")} }\n${
      list(`m("${decoy}")`)
    }`,
  "a macro's own let": ({ lhs, rhs, decoy }) =>
    `macro_rules! m { ($e:expr) => {{ let r = "${decoy}"; ${ruleTo(lhs, "$e")} }}; }\n${
      block(`for r in ["${rhs}"] { rules.push(m!(r)); }`)
    }`,
  "a function as a value": ({ lhs, rhs, decoy }) =>
    `fn to(r: &str) -> Rewrite<L, ()> { ${ruleTo(lhs, "r")} }\n${
      block(`rules.push(to("${decoy}"));\nrules.extend(["${rhs}"].map(to));`)
    }`,
  "a closure over a function": ({ lhs, rhs, decoy }) =>
    `fn p(s: &str) -> Pattern<L> { s.parse().unwrap() }\n${
      block(
        `let p = |_: &str| ${pattern(rhs)};\nrules.push(rw!("r"; "${lhs}" => { p("${decoy}") }));`,
      )
    }`,
  "a table": ({ lhs, rhs }) =>
    `${LAW}\n${block(`for (_, l, r) in [("r", "${lhs}", "${rhs}")] { rules.push(law(l, r)); }`)}`,
  "one string": ({ lhs, rhs }) => list(`other::parsed("${lhs} => ${rhs}")`),
  "another file's function": ({ lhs, rhs, decoy }) =>
    `const LHS: &str = "${lhs}";\n${
      list(
        `rw!("r"; { LHS.parse::<Pattern<L>>().unwrap() } => "${decoy}")`,
        `other::law(LHS, "${rhs}")`,
      )
    }`,
  "a changed applier": ({ lhs, rhs, decoy }) =>
    block(`rules.push(${rw(lhs, decoy)});\nrules[0].applier = ${pattern(rhs)};`),
  "multi_rewrite!": ({ lhs, rhs }) => list(`multi_rewrite!("r"; "?v = ${lhs}" => "?v = ${rhs}")`),
};

const EGGLOG_NAMES = { "+": "Add", "-": "Sub", "*": "Mul", min: "Min", max: "Max" };
const egglogTerm = (text) =>
  text.replace(/\((\S+)/g, (_, op) => `(${EGGLOG_NAMES[op]}`).replace(/\d+/g, "(Num $&)")
    .replaceAll("?", "");
const egglog = (form) => ({ lhs, rhs }) =>
  `(datatype M (Num i64) ${Object.values(EGGLOG_NAMES).map((name) => `(${name} M M)`).join(" ")})
${form(egglogTerm(lhs), egglogTerm(rhs))}`;
const herbie = (form) => ({ lhs, rhs }) =>
  `#lang racket\n${form(lhs.replaceAll("?", ""), rhs.replaceAll("?", ""))}`;

/** `set` of a constructor merges its term with the value. */
export const EGGLOG_SET = egglog((l, r) =>
  `(rule ((= e ${l})) ((union e e) (set (Add e (Num 0)) ${r})))`
);

/** The other formats, by the name of the file. */
export const OTHER_FORMS = {
  "rewrite.egg": egglog((l, r) => `(rewrite ${l} ${r})`),
  "subsume.egg": egglog((l, r) => `(ruleset s)\n(rewrite ${l} ${r} :subsume :ruleset s)`),
  "union.egg": egglog((l, r) => `(rule ((= e ${l})) ((union e ${r})))`),
  "second-action.egg": egglog((l, r) =>
    `(rule ((= ${l} e)) ((let v ${r}) (union e e) (union v e)))`
  ),
  "pushed.egg": egglog((l, r) => `(push)\n(rewrite ${l} ${r})\n(pop)`),
  "rules.rkt": herbie((l, r) => `(define-rules g [one (* a 1) a] #;[off a 0] [r ${l} ${r}])`),
  "ruleset.rkt": herbie((l, r) =>
    `(define-ruleset* g (arithmetic) #:type ([a real] [b real])\n [r ${l} ${r}])`
  ),
  "plain.rules": ({ lhs, rhs }) => `${lhs} ==> ${rhs}`,
  "lines.rules": ({ lhs, rhs }) => `# (- ?a 1) ==> ?a\n${lhs}\r\n  => ${rhs} # name: r`,
  "guarded.rules": ({ lhs, rhs }) => `${lhs} ==> ${rhs} if (<= ?a (+ ?a 1))`,
  "fenced.md": ({ lhs, rhs }) => `Some rules:\n\n\`\`\`\n${lhs} ==> ${rhs}\n\`\`\``,
  "list.json": ({ lhs, rhs }) => JSON.stringify([{ lhs, rhs }]),
  "object.json": ({ lhs, rhs }) =>
    JSON.stringify({ rules: [{ lhs: "1", rhs: "1" }, { name: "r", lhs, rhs }] }),
};

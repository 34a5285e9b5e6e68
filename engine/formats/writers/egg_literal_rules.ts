/** The Rust that runs rules with variables for literals in egg. */

export const LITERALS_LOOP = `        for &(name, lhs, rhs, equal, sorts, consts) in RULES {
            let rule = || Rule {
                lhs: Pattern::new(ast(lhs)),
                rhs: ast(rhs),
                equal: equal.iter().map(|&(a, b)| (ast(a), ast(b))).collect(),
                sorts: sorts.iter().map(|&(var, sort)| (var.parse().unwrap(), sort)).collect(),
                consts: consts.iter().map(|var| var.parse().unwrap()).collect(),
                folding: folding.clone(),
            };
            rules.push(Rewrite::new(name, rule(), rule()).unwrap());
        }`;

/**
 * A module of its own, so that a program that calls only `rules` needs no analysis. `rows` are its table.
 * Its `rules` takes the further `parameters`, and ends in the expression `result`.
 */
export function literalRulesModule(
  rows: readonly string[],
  parameters: readonly string[],
  result: string,
): string {
  return `
/// The rules about literals. Add \`literals::rules(…)\` to the others.
#[allow(dead_code)]
pub mod literals {
${result === "rules" ? "" : "    use super::guards;\n"}    use egg::*;

    type Pairs = &'static [(&'static str, &'static str)];
    /// A name, two sides, patterns that must be equal, variables' sorts, and the variables for literals.
    type Row = (&'static str, &'static str, &'static str, Pairs, Pairs, &'static [&'static str]);

    #[rustfmt::skip]
    const RULES: &[Row] = &[
${rows.map((row) => `    ${row}`).join("")}    ];

    /// What the rules need of your analysis.
    pub struct Folding<L: Language, N: Analysis<L>> {
        /// The name of an e-class's sort.
        pub sort_of: fn(&EGraph<L, N>, Id) -> &'static str,
        /// The text of the literal that an e-class holds.
        pub literal_of: fn(&EGraph<L, N>, Id) -> Option<String>,
        /// The literal for an operator's result on literals, if it has one.
        pub fold: fn(&str, &[&str]) -> Option<String>,
    }

    struct Rule<L: Language, N: Analysis<L>> {
        lhs: Pattern<L>,
        rhs: PatternAst<L>,
        equal: Vec<(PatternAst<L>, PatternAst<L>)>,
        sorts: Vec<(Var, &'static str)>,
        consts: Vec<Var>,
        folding: std::sync::Arc<Folding<L, N>>,
    }

    fn root<L: Language>(ast: &PatternAst<L>) -> Id {
        Id::from(ast.as_ref().len() - 1)
    }

    impl<L: Language + FromOp + std::fmt::Display, N: Analysis<L>> Rule<L, N> {
        /// Whether a subterm has no variable but those for literals.
        fn is_computed(&self, ast: &PatternAst<L>, at: Id) -> bool {
            match &ast[at] {
                ENodeOrVar::Var(var) => self.consts.contains(var),
                ENodeOrVar::ENode(node) => node.all(|child| self.is_computed(ast, child)),
            }
        }

        fn compute(&self, egraph: &EGraph<L, N>, subst: &Subst, ast: &PatternAst<L>, at: Id) -> Option<String> {
            match &ast[at] {
                ENodeOrVar::Var(var) => (self.folding.literal_of)(egraph, subst[*var]),
                ENodeOrVar::ENode(node) if node.is_leaf() => Some(node.to_string()),
                ENodeOrVar::ENode(node) => {
                    let args = node.children().iter().map(|&child| self.compute(egraph, subst, ast, child));
                    let args: Vec<String> = args.collect::<Option<_>>()?;
                    (self.folding.fold)(&node.to_string(), &args.iter().map(String::as_str).collect::<Vec<_>>())
                }
            }
        }

        /// Adds a pattern, with only the value of each computed subterm.
        fn add(&self, egraph: &mut EGraph<L, N>, subst: &Subst, ast: &PatternAst<L>, at: Id) -> Option<Id> {
            let node = match &ast[at] {
                ENodeOrVar::Var(var) => return Some(subst[*var]),
                _ if self.is_computed(ast, at) => L::from_op(&self.compute(egraph, subst, ast, at)?, vec![]).ok()?,
                ENodeOrVar::ENode(node) => {
                    let mut node = node.clone();
                    for child in node.children_mut() {
                        *child = self.add(egraph, subst, ast, *child)?;
                    }
                    node
                }
            };
            Some(egraph.add(node))
        }

        fn fits(&self, egraph: &EGraph<L, N>, subst: &Subst) -> bool {
            let value = |ast| self.compute(egraph, subst, ast, root(ast));
            self.consts.iter().all(|&var| (self.folding.literal_of)(egraph, subst[var]).is_some())
                && self.sorts.iter().all(|&(var, sort)| (self.folding.sort_of)(egraph, subst[var]) == sort)
                && self.equal.iter().all(|(a, b)| !self.is_computed(a, root(a)) || value(a) == value(b))
        }
    }

    /// Only the matches that fit count towards the scheduler's limit.
    impl<L: Language + FromOp + std::fmt::Display, N: Analysis<L>> Searcher<L, N> for Rule<L, N> {
        fn search_eclass_with_limit(&self, egraph: &EGraph<L, N>, eclass: Id, limit: usize) -> Option<SearchMatches<'_, L>> {
            let mut found = self.lhs.search_eclass(egraph, eclass)?;
            found.substs.retain(|subst| self.fits(egraph, subst));
            found.substs.truncate(limit);
            (!found.substs.is_empty()).then_some(found)
        }

        fn vars(&self) -> Vec<Var> {
            self.lhs.vars()
        }
    }

    impl<L: Language + FromOp + std::fmt::Display, N: Analysis<L>> Applier<L, N> for Rule<L, N> {
        fn apply_one(&self, egraph: &mut EGraph<L, N>, eclass: Id, subst: &Subst, _: Option<&PatternAst<L>>, _: Symbol) -> Vec<Id> {
            for (a, b) in self.equal.iter().filter(|(a, _)| !self.is_computed(a, root(a))) {
                match (self.add(egraph, subst, a, root(a)), self.add(egraph, subst, b, root(b))) {
                    (Some(a), Some(b)) if egraph.find(a) == egraph.find(b) => {}
                    _ => return vec![],
                }
            }
            match self.add(egraph, subst, &self.rhs, root(&self.rhs)) {
                Some(added) if egraph.union(eclass, added) => vec![eclass],
                _ => vec![],
            }
        }
    }

    pub fn rules<L, N>(${
    ["folding: Folding<L, N>", ...parameters].join(", ")
  }) -> Vec<Rewrite<L, N>>
    where
        L: Language + FromOp + std::fmt::Display + Send + Sync + 'static,
        N: Analysis<L> + 'static,
    {
        let folding = std::sync::Arc::new(folding);
        let ast = |text: &str| text.parse::<PatternAst<L>>().expect(text);
        let mut rules = Vec::new();
${LITERALS_LOOP}
        ${result}
    }
}
`;
}

/** The Rust that keeps marks such as `has-value` in egg, and holds each rule back until its guards hold. */

/** Each table is a list of rows in Rust. */
export interface GuardTables {
  guards: string[];
  up: string[];
  down: string[];
  /** The named constants that lack a mark. */
  unmarked: string[];
}

const table = (rows: string[]) => `&[\n${rows.map((row) => `        ${row},\n`).join("")}    ]`;

export const GUARDING_LOOP = `            for Rewrite { name, applier, .. } in &mut rules {
                let own = GUARDS.iter().filter(|guard| guard.0 == name.as_str());
                let guards: Vec<_> = own.map(|&(_, (mark, text))| (mark, text.parse().expect(text))).collect();
                if !guards.is_empty() {
                    *applier = Arc::new(Guarded { marks: self.clone(), guards, applier: applier.clone() });
                }
            }`;

/** The marks are kept beside the e-graph, so that the module fits any language and analysis. */
export function guardsModule({ guards, up, down, unmarked }: GuardTables): string {
  return `
/// Some rules are equalities only on terms that have a mark, such as having a value.
#[allow(dead_code)]
pub mod guards {
    use egg::*;
    use std::collections::{HashMap, HashSet};
    use std::fmt::Display;
    use std::sync::{Arc, RwLock};

    /// A rule's name, a mark, and a pattern that must be there and have the mark. "" asks for no mark.
    #[rustfmt::skip]
    const GUARDS: &[(&str, (&str, &str))] = ${table(guards)};

    /// A mark, an operator, its arity, and some of its arguments.
    type Flow = (&'static str, &'static str, usize, &'static [usize]);

    /// The result has the mark if these arguments do.
    #[rustfmt::skip]
    const UP: &[Flow] = ${table(up)};

    /// These arguments have the mark if the result does.
    #[rustfmt::skip]
    const DOWN: &[Flow] = ${table(down)};

    /// Every leaf has every mark, but for these.
    const UNMARKED: &[(&str, &str)] = &[${unmarked.join(", ")}];

    /// The marks of one e-graph. A clone shares them.
    #[derive(Clone, Default)]
    pub struct Marks(Arc<RwLock<HashSet<(&'static str, Id)>>>);

    impl Marks {
        /// Call this before each iteration, in a hook. The classes in \`valued\` are taken to have a value.
        pub fn update<L: Language + Display, N: Analysis<L>>(&self, egraph: &EGraph<L, N>, valued: &[Id]) {
            let mut marks: HashSet<_> = valued.iter().map(|&id| ("has-value", egraph.find(id))).collect();
            let names: HashSet<&'static str> = UP.iter().map(|flow| flow.0).collect();
            let mut flows: HashMap<_, Vec<(bool, &Flow)>> = HashMap::new();
            for (is_up, flow) in UP.iter().map(|flow| (true, flow)).chain(DOWN.iter().map(|flow| (false, flow))) {
                flows.entry((flow.1.to_string(), flow.2)).or_default().push((is_up, flow));
            }
            // Each step is a mark, the classes that must have it, and the class that then gets it.
            let mut steps: Vec<(&'static str, Vec<Id>, Id)> = Vec::new();
            for (id, node) in egraph.classes().flat_map(|class| class.iter().map(move |node| (class.id, node))) {
                let key = (node.to_string(), node.len());
                if node.is_leaf() {
                    let own = names.iter().filter(|&&mark| !UNMARKED.contains(&(mark, key.0.as_str())));
                    marks.extend(own.map(|&mark| (mark, id)));
                }
                for &(is_up, &(mark, _, _, places)) in flows.get(&key).into_iter().flatten() {
                    let args = places.iter().map(|&place| egraph.find(node.children()[place]));
                    if is_up {
                        steps.push((mark, args.collect(), id));
                    } else {
                        steps.extend(args.map(|arg| (mark, vec![id], arg)));
                    }
                }
            }
            let mut before = usize::MAX;
            while steps.len() < before {
                before = steps.len();
                steps.retain(|(mark, from, to)| {
                    let holds = from.iter().all(|&id| marks.contains(&(*mark, id)));
                    if holds {
                        marks.insert((*mark, *to));
                    }
                    !holds
                });
            }
            *self.0.write().unwrap() = marks;
        }

        /// Puts each rule behind the guards of its name.
        pub fn guard<L, N>(&self, mut rules: Vec<Rewrite<L, N>>) -> Vec<Rewrite<L, N>>
        where
            L: Language + FromOp + Send + Sync + 'static,
            N: Analysis<L> + 'static,
        {
${GUARDING_LOOP}
            rules
        }
    }

    struct Guarded<L: Language, N: Analysis<L>> {
        marks: Marks,
        guards: Vec<(&'static str, PatternAst<L>)>,
        applier: Arc<dyn Applier<L, N> + Send + Sync>,
    }

    fn lookup<L: Language, N: Analysis<L>>(egraph: &EGraph<L, N>, subst: &Subst, ast: &PatternAst<L>) -> Option<Id> {
        let mut ids: Vec<Id> = Vec::new();
        for part in ast.as_ref() {
            ids.push(match part {
                ENodeOrVar::Var(var) => subst[*var],
                ENodeOrVar::ENode(node) => egraph.lookup(node.clone().map_children(|child| ids[usize::from(child)]))?,
            });
        }
        ids.pop()
    }

    impl<L: Language, N: Analysis<L>> Applier<L, N> for Guarded<L, N> {
        fn apply_one(&self, egraph: &mut EGraph<L, N>, eclass: Id, subst: &Subst, lhs: Option<&PatternAst<L>>, name: Symbol) -> Vec<Id> {
            let marks = self.marks.0.read().unwrap();
            let holds = self.guards.iter().all(|(mark, ast)| {
                lookup(egraph, subst, ast).is_some_and(|id| mark.is_empty() || marks.contains(&(*mark, id)))
            });
            if holds {
                self.applier.apply_one(egraph, eclass, subst, lhs, name)
            } else {
                vec![]
            }
        }
    }
}
`;
}

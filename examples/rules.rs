// Rules as an egg project keeps them. One is false.
//
//     enumo verify --domain int examples/rules.rs --names examples/enumo.names --repair

fn rules() -> Vec<Rewrite<Math, Fold>> {
    vec![
        rw!("commute-mul"; "(Mul ?a ?b)" => "(Mul ?b ?a)"),
        rw!("cancel-div"; "(Div (Mul ?a ?b) ?b)" => "?a" if is_not_zero("?b")),
        rw!("factor-max"; "(Max (Mul ?a ?c) (Mul ?b ?c))" => "(Mul (Max ?a ?b) ?c)" if is_not_zero("?c")),
        rw!("same-max"; "(Max ?a ?a)" => "?a"),
    ]
}

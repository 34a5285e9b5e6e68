; SQL's nullable integers and three-valued logic.
;
;     enumo synth --domain examples/nullable.smt2

(set-logic ALL)
(declare-datatype Num ((NULL) (num (value Int))))
(declare-datatype Truth ((UNKNOWN) (FALSE) (TRUE)))

(define-fun truth ((b Bool)) Truth (ite b TRUE FALSE))
(define-fun known ((a Num) (b Num)) Bool (and (distinct a NULL) (distinct b NULL)))
(set-info :enumo-helpers "truth known")

; As in a WHERE clause, an unknown condition does not hold.
(define-fun holds ((t Truth)) Bool (= t TRUE))
(set-info :enumo-truth holds)

(define-fun PLUS ((a Num) (b Num)) Num (ite (known a b) (num (+ (value a) (value b))) NULL))
(define-fun EQ ((a Num) (b Num)) Truth (ite (known a b) (truth (= a b)) UNKNOWN))
(define-fun LT ((a Num) (b Num)) Truth (ite (known a b) (truth (< (value a) (value b))) UNKNOWN))
(define-fun NOT ((t Truth)) Truth (match t ((TRUE FALSE) (FALSE TRUE) (UNKNOWN UNKNOWN))))
(define-fun AND ((s Truth) (t Truth)) Truth (ite (or (= s TRUE) (= t FALSE)) t s))
(define-fun OR ((s Truth) (t Truth)) Truth (NOT (AND (NOT s) (NOT t))))
(define-fun ISNULL ((a Num)) Truth (truth ((_ is NULL) a)))
(define-fun COALESCE ((a Num) (b Num)) Num (match a ((NULL b) (other a))))

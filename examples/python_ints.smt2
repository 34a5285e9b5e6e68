; Python's integers, as the simplifiers of tensor compilers have them. fdiv is Python's `//`, which
; rounds down, and fmod its `%`, which takes the divisor's sign. Neither has a value at a divisor of 0.
(set-info :enumo-agreement refines)
(set-info :enumo-helpers "can-divide")
(set-info :enumo-defined "fdiv can-divide")
(set-info :enumo-defined "fmod can-divide")
(set-info :enumo-constants "0 1 -1 2")

(define-fun can-divide ((n Int) (d Int)) Bool (not (= d 0)))

(define-fun add ((m Int) (n Int)) Int (+ m n))
(define-fun sub ((m Int) (n Int)) Int (- m n))
(define-fun mul ((m Int) (n Int)) Int (* m n))
; SMT-LIB's remainder is never negative, so for a negative divisor it is one step from Python's.
(define-fun fmod ((n Int) (d Int)) Int
  (let ((r (mod n d))) (ite (and (< d 0) (> r 0)) (+ r d) r)))
(define-fun fdiv ((n Int) (d Int)) Int
  (ite (and (< d 0) (> (mod n d) 0)) (- (div n d) 1) (div n d)))
(define-fun min ((m Int) (n Int)) Int (ite (<= m n) m n))
(define-fun max ((m Int) (n Int)) Int (ite (>= m n) m n))
(define-fun lt ((m Int) (n Int)) Bool (< m n))
(define-fun ne ((m Int) (n Int)) Bool (not (= m n)))
(define-fun where ((test Bool) (m Int) (n Int)) Int (ite test m n))

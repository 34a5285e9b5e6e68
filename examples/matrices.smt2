; Integer matrices of two rows and two columns, with scalars.
;
;     enumo synth --domain examples/matrices.smt2

(set-logic ALL)
(declare-datatype Mat ((mat (p Int) (q Int) (r Int) (s Int))))

(define-fun I () Mat (mat 1 0 0 1))
(define-fun O () Mat (mat 0 0 0 0))

(define-fun madd ((a Mat) (b Mat)) Mat
  (mat (+ (p a) (p b)) (+ (q a) (q b)) (+ (r a) (r b)) (+ (s a) (s b))))
(define-fun mmul ((a Mat) (b Mat)) Mat
  (mat (+ (* (p a) (p b)) (* (q a) (r b))) (+ (* (p a) (q b)) (* (q a) (s b)))
       (+ (* (r a) (p b)) (* (s a) (r b))) (+ (* (r a) (q b)) (* (s a) (s b)))))
(define-fun scale ((k Int) (a Mat)) Mat (mat (* k (p a)) (* k (q a)) (* k (r a)) (* k (s a))))
(define-fun transpose ((a Mat)) Mat (mat (p a) (r a) (q a) (s a)))
(define-fun det ((a Mat)) Int (- (* (p a) (s a)) (* (q a) (r a))))
(define-fun trace ((a Mat)) Int (+ (p a) (s a)))
(define-fun plus ((j Int) (k Int)) Int (+ j k))
(define-fun times ((j Int) (k Int)) Int (* j k))

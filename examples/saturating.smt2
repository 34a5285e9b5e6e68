; Unsigned 8-bit arithmetic that clamps instead of wrapping, as in SIMD instruction sets.
;
;     enumo synth --domain examples/saturating.smt2

(set-logic ALL)
(set-info :enumo-constants "0 255")
(define-sort Byte () (_ BitVec 8))

; SMT-LIB has a "not" of its own, so this one gets its name afterwards.
(define-fun flip ((a Byte)) Byte (bvnot a))
(set-info :enumo-name "flip not")

(define-fun adds ((a Byte) (b Byte)) Byte (ite (bvult (bvadd a b) a) #xff (bvadd a b)))
(define-fun subs ((a Byte) (b Byte)) Byte (ite (bvult a b) #x00 (bvsub a b)))
(define-fun min ((a Byte) (b Byte)) Byte (ite (bvult a b) a b))
(define-fun max ((a Byte) (b Byte)) Byte (ite (bvult a b) b a))

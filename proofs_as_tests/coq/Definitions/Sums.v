(** Finite sums and maxima of rationals, and the notation that every other file uses.

    Everything computes. A constraint is a [bool], so the same text is proved and run. *)

From Coq Require Export Bool List Arith ZArith QArith Qminmax.
Export ListNotations.

(** Addition that keeps its result in lowest terms. *)
Definition plus (a b : Q) : Q := match Qnum a with Z0 => b | _ => Qred (a + b) end.

Definition sum {A} (l : list A) (f : A -> Q) : Q := fold_right (fun x => plus (f x)) 0 l.

(** The greatest of [least] and the values of [f]. *)
Definition greatest {A} (least : Q) (l : list A) (f : A -> Q) : Q :=
  fold_right (fun x => Qmax (f x)) least l.

Definition indicator (b : bool) : Q := if b then 1 else 0.

Definition number (k : nat) : Q := inject_Z (Z.of_nat k).

Notation "'Σ' x ∈ l , e" := (sum l (fun x => e)) (at level 41, x name, e at level 41).
Notation "'all' x ∈ l , b" := (forallb (fun x => b) l) (at level 200, x name, l at level 9).
Notation "⟦ b ⟧" := (indicator b).
Notation "a ≤? b" := (Qle_bool a b) (at level 70).
Notation "a ≟ b" := (Qeq_bool a b) (at level 70).
Notation "a ==> b" := (implb a b) (at level 55, right associativity).

(** A [bool] in a statement means that it is true. *)
Coercion is_true : bool >-> Sortclass.

(** The function [f], with its first [n] values computed only once. *)
Definition memo {A} (n : nat) (f : nat -> A) : nat -> A :=
  let table := map f (seq 0 n) in
  fun k => match nth_error table k with Some value => value | None => f k end.

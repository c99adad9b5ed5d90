(** Tails of sums, the bound β and Samuels' bound, as in checks/claims/tails.py. *)

From Coq Require Export Qround.
From Refimpl Require Export Laws.

Definition is_variable (X : law Q) := is_law X && all v ∈ (outcomes X), 0 ≤? v.
Definition expectation (X : law Q) := mean X (fun v => v).

(** The chance that independent variables add up to the level or more. *)
Fixpoint tail (Xs : list (law Q)) (level : Q) : Q :=
  match Xs with
  | [] => ⟦level ≤? 0⟧
  | X :: rest => mean X (fun v => tail rest (level - v))
  end.

(** Π(1−p) *)
Definition none_of (chances : list Q) := fold_right (fun p rest => (1 - p) * rest) 1 chances.

Fixpoint power (a : Q) (k : nat) := match k with O => 1 | S j => a * power a j end.

(** As many chances at the cap as fit in r, and one with what is left. *)
Definition beta (r cap : Q) :=
  let full := Z.to_nat (Qfloor (r / cap)) in
  1 - power (1 - cap) full * (1 - (r - number full * cap)).

(** A list, sorted so that its keys fall. *)
Section Falling.
  Context {A : Type} (key : A -> Q).

  Fixpoint insert a (l : list A) :=
    match l with
    | b :: rest => if key b ≤? key a then a :: l else b :: insert a rest
    | [] => [a]
    end.

  Definition falling := fold_right insert [].
End Falling.

(** The tail when the first k variables gamble, and the others are constant. *)
Definition samuels_case (means : list Q) level k :=
  1 - none_of (map (fun m => m / (level - Σ m' ∈ skipn k means, m')) (firstn k means)).

Definition samuels_limit (Xs : list (law Q)) level :=
  greatest 0 (seq 1 (length Xs)) (samuels_case (map expectation (falling expectation Xs)) level).

Definition samuels_applies (Xs : list (law Q)) level :=
  (all X ∈ Xs, is_variable X) && negb (level ≤? Σ X ∈ Xs, expectation X).

(** The one cited result: Conjecture 8.1 for four variables, which Samuels proved in 1968. *)
Definition samuels_for_four :=
  forall Xs level,
    length Xs = 4%nat -> samuels_applies Xs level -> tail Xs level <= samuels_limit Xs level.

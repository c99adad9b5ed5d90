(** Finite laws: lists of outcomes with their chances. Those of one outcome add up. *)

From Refimpl Require Export Sums.

Definition law (A : Type) := list (A * Q).

Section Laws.
  Context {A : Type}.

  Definition outcomes (l : law A) := map fst l.
  Definition mean (l : law A) (f : A -> Q) := Σ e ∈ l, snd e * f (fst e).
  Definition mass (l : law A) := mean l (fun _ => 1).
  Definition is_law (l : law A) := (all e ∈ l, 0 ≤? snd e) && (mass l ≟ 1).

  Definition sure (a : A) : law A := [(a, 1)].

  (** The same law, less the outcomes that have no chance. *)
  Definition possible (l : law A) : law A := filter (fun e => negb (snd e ≟ 0)) l.
End Laws.

(** The law of f(a), and the law of a second draw that depends on a. *)
Definition image {A B} (f : A -> B) (l : law A) : law B := map (fun e => (f (fst e), snd e)) l.
Definition bind {A B} (l : law A) (after : A -> law B) : law B :=
  flat_map (fun e => map (fun e' => (fst e', snd e * snd e')) (after (fst e))) l.

(** One independent draw from each law. *)
Fixpoint together {A} (ls : list (law A)) : law (list A) :=
  match ls with
  | [] => sure []
  | l :: rest => let others := together rest in bind l (fun a => image (cons a) others)
  end.

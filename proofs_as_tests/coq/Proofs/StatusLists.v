(** Each arm's statuses, drawn ahead of time as a list. They do not depend on the schedule. *)

From Refimpl Require Export NextStatus.

Section StatusLists.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).

  (** The first n statuses of an arm, from the one that it holds. *)
  Fixpoint lists (n : nat) (o : option status) : law (list status) :=
    match n, o with
    | S m, Some p => bind (next_status q p) (fun o' => image (cons p) (lists m o'))
    | _, _ => sure []
    end.

  Definition is_held (o : option status) := forall p, o = Some p -> valid p.

  Inductive chain : option status -> list status -> Prop :=
  | ended o : chain o []
  | goes_on p o l : valid p -> (forall c, o = Some c -> follows p c) -> chain o l ->
  chain (Some p) (p :: l).

  Lemma next_is_held p o : valid p -> In o (outcomes (next_status q p)) -> is_held o.
  Proof. intros Hp Ho c ->; now apply (next_follows C L q given p). Qed.

  Lemma lists_are_lawful n : forall o, is_held o -> lawful (lists n o).
  Proof.
    induction n as [|n IH]; intros [p|] H; try apply sure_is_lawful.
    apply bind_is_lawful;
      [apply (next_is_lawful C L); auto | eauto using image_is_lawful, next_is_held].
  Qed.

  Lemma lists_are_chains n : forall o l, is_held o -> In l (outcomes (lists n o)) -> chain o l.
  Proof.
    induction n as [|n IH]; intros [p|] l H; try (intros [<-|[]]; constructor).
    intros (o & Ho & (rest & Hrest & ->)%image_outcomes)%bind_outcomes; specialize (H p eq_refl).
    apply (goes_on p o);
      [easy | intros c ->; now apply (next_follows C L q) | eauto using next_is_held].
  Qed.

  Lemma lists_step n p f :
    mean (lists (S n) (Some p)) f
    == mean (next_status q p) (fun o => mean (lists n o) (fun l => f (p :: l))).
  Proof. cbn [lists]; rewrite mean_bind; averaged o Ho; apply mean_image. Qed.

  Lemma lists_of_none n : lists n None = sure [].
  Proof. now destruct n. Qed.

  (** The mean total of g over such a list. *)
  Definition total n g p := mean (lists n (Some p)) (fun l => sum l g).

  Lemma total_or_zero n g o : mean (lists n o) (fun l => sum l g) == or_zero (total n g) o.
  Proof. destruct o; [easy | now rewrite lists_of_none]. Qed.

  Lemma total_step n g p :
    valid p -> total (S n) g p == g p + mean (next_status q p) (or_zero (total n g)).
  Proof.
    intro Hp; unfold total at 1; rewrite lists_step.
    rewrite <- (mean_const (next_status q p) (g p)), <- mean_add by now apply (next_is_lawful C L).
    averaged o Ho; rewrite <- total_or_zero, <- (mean_const (lists n o) (g p)), <- mean_add
      by eauto using lists_are_lawful, next_is_held.
    averaged l Hl; apply sum_cons.
  Qed.

  Section UpToTheBudget.
    Context (g : status -> Q) (stops : stops_at_budget g).

    Lemma total_stops n : stops_at_budget (total n g).
    Proof.
      induction n as [|n IH]; intros p Hp Hlate; [easy|]; rewrite total_step, (stops p), mean_zero;
        try easy.
      intros [c|]; [|easy]; intros (? & _ & _ & ? & _)%(next_follows C L q given); [apply IH|];
        (easy || lia).
    Qed.

    Lemma total_settles n :
      forall p, valid p -> (budget < n + priority p)%nat -> total n g p == total (S n) g p.
    Proof.
      induction n as [|n IH]; intros p Hp H; [now rewrite (total_stops 0 p), (total_stops 1 p)|].
      rewrite (total_step n), (total_step (S n)) by easy; apply Qplus_inj_l; averaged o Ho.
      destruct o as [c|]; [|easy]; apply (next_follows C L q given) in Ho as (? & _ & _ & ? & _);
        [|easy].
      apply IH; [easy | lia].
    Qed.

    Lemma total_is_fixed p :
      valid p -> total budget g p == g p + mean (next_status q p) (or_zero (total budget g)).
    Proof.
      intro Hp; rewrite <- total_step by easy; apply total_settles;
        [easy | unfold valid in Hp; lia].
    Qed.
  End UpToTheBudget.

  Definition arm_law i := bind (first_status C L i) (lists budget).

  Lemma first_is_held i o : In i arms -> In o (outcomes (first_status C L i)) -> is_held o.
  Proof. intros Hi Ho p ->; now apply (first_starts C L q given i). Qed.

  Lemma arm_is_lawful i : In i arms -> lawful (arm_law i).
  Proof.
    intro; apply bind_is_lawful;
      [now apply (first_is_lawful C L q) | eauto using lists_are_lawful, first_is_held].
  Qed.

  Lemma arms_are_lawful : lawful (together (map arm_law arms)).
  Proof. apply together_is_lawful; intros ? (i & <- & Hi)%in_map_iff; now apply arm_is_lawful. Qed.

  Lemma arm_outcomes i l :
    In i arms -> In l (outcomes (arm_law i)) -> exists o, chain o l /\ forall p, o = Some p ->
    starts i p.
  Proof.
    intros Hi (o & Ho & Hl)%bind_outcomes; exists o; split;
      [eauto using lists_are_chains, first_is_held|].
    intros p ->; now apply (first_starts C L q).
  Qed.

  (** (20), for the lists *)
  Lemma arm_total i g :
    In i arms -> stops_at_budget g ->
    mean (arm_law i) (fun l => sum l g) == (Σ p ∈ statuses i, planned L p * g p) / C.
  Proof.
    intros Hi Hg; rewrite <- (first_total C L q given i g (total budget g))
      by auto using total_stops, total_is_fixed.
    unfold arm_law; rewrite mean_bind; averaged o Ho; apply total_or_zero.
  Qed.
End StatusLists.

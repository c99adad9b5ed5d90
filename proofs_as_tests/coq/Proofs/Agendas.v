(** What is true of the agenda at every step, and of the status that is chosen from it. *)

From Refimpl Require Export NextStatus.

Section Put.
  Context {A : Type}.
  Implicit Types (a b : A) (l : list A).

  Lemma put_length a l : forall i, length (put i a l) = length l.
  Proof. induction l; intros [|i]; cbn; auto. Qed.

  Lemma nth_put a b l :
    forall i j, (i < length l)%nat -> nth j (put i a l) b = if j =? i then a else nth j l b.
  Proof. induction l; intros [|i] [|j]; cbn; auto with arith; lia. Qed.

  Lemma put_twice a b l : forall i, put i a (put i b l) = put i a l.
  Proof. induction l; intros [|i]; cbn; congruence. Qed.

  Lemma put_swap a b l : forall i j, i <> j -> put i a (put j b l) = put j b (put i a l).
  Proof. induction l; intros [|i] [|j] ?; cbn; (easy || f_equal; auto). Qed.

  Lemma put_nth b l : forall i, put i (nth i l b) l = l.
  Proof. induction l; intros [|i]; cbn; congruence. Qed.

  Lemma sum_put f a b l :
    forall i, (i < length l)%nat -> sum (put i a l) f == sum l f - f (nth i l b) + f a.
  Proof.
    induction l as [|c l IH]; intros [|i] H; cbn [put nth length] in *; try lia;
      rewrite !sum_cons, ?IH by lia; ring.
  Qed.
End Put.

(** To change one of the independent draws, make them all and then make that one again. *)
Lemma together_put {A} (l d : law A) ls : forall i f,
  (i < length ls)%nat -> lawful (nth i ls d) ->
  mean (together (put i l ls)) f == mean (together ls) (fun xs => mean l (fun a => f (put i a xs))).
Proof.
  induction ls as [|l' ls IH]; intros [|i] f Hi H; cbn [length] in Hi; try lia; cbn [put];
    rewrite !together_cons.
  - cbn [put]; rewrite (mean_const l' _ H); apply mean_swap.
  - averaged a Ha; apply IH; [lia | easy].
Qed.

Section Agendas.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).
  Context (R : discipline) (ties : tie_rule) (fair : is_tie_rule ties).

  (** The current arm is the only one that must be played on. *)
  Record sound (A : agenda) (current : option status) : Prop := {
    has_each_arm : length A = arm_count;
    holds_statuses : forall j p, nth j A None = Some p -> valid p /\ arm p = j;
    current_is_known : forall j p, nth j A None = Some p -> plays_on R p = true -> current = Some p;
    current_plays_on : forall p, current = Some p ->
    nth (arm p) A None = Some p /\ plays_on R p = true
  }.

  (** The status p may be played while p' waits. *)
  Definition may_precede p p' :=
    plays_on R p' = false /\ plays_on R p || (index R p <=? index R p') = true.

  Definition is_next (A : agenda) p :=
    nth (arm p) A None = Some p /\ forall j p', j <> arm p -> nth j A None = Some p' ->
    may_precede p p'.

  Lemma in_waiting A p : In p (waiting A) <-> exists j, nth j A None = Some p.
  Proof.
    unfold waiting; rewrite in_flat_map; split.
    - intros ([p'|] & H & G); [destruct G as [->|[]] | easy];
        destruct (In_nth _ _ None H) as (j & _ & ?); eauto.
    - intros [j H]; exists (Some p); split; [|now left].
      destruct (nth_in_or_default j A None); congruence.
  Qed.

  Lemma some_is_lowest A p : In p (waiting A) -> lowest R A <> [].
  Proof.
    remember (index R p) as k eqn:E; revert p E; induction k as [k IH] using lt_wf_ind;
      intros p -> Hp.
    destruct (find (fun p' => index R p' <? index R p) (waiting A)) as [p'|] eqn:E.
    - apply find_some in E as [? H%Nat.ltb_lt]; now apply (IH _ H p').
    - intro Hnone; apply (in_nil (a := p)); rewrite <- Hnone; apply filter_In; split; [easy|].
      apply forallb_forall; intros p' H%(find_none _ _ E)%Nat.ltb_ge; now apply Nat.leb_le.
  Qed.

  Lemma choice_spec past A current :
    sound A current ->
    let chosen := choice R ties past A current in
    (chosen = [] /\ forall j, nth j A None = None)
    \/ (lawful chosen /\ forall p, In p (outcomes chosen) -> is_next A p).
  Proof.
    intros [_ Hholds Hknown Hon]; unfold choice; destruct current as [c|].
    - right; split; [apply sure_is_lawful|]; intros p [<-|[]]; destruct (Hon c eq_refl) as [Hc E].
      split; [easy|]; intros j p' Hne Hp'; split; [|cbn [fst]; now rewrite E].
      apply not_true_is_false; intros [= <-]%(Hknown j p' Hp');
        now destruct (Hholds j c Hp') as [_ <-].
    - destruct (lowest R A) as [|one more] eqn:E; [left | right].
      + split; [easy|]; intro j; destruct (nth j A None) as [p|] eqn:Ej; [|easy].
        destruct (some_is_lowest A p); [apply in_waiting; eauto | easy].
      + destruct (fair past A (one :: more)) as [Hlaw Htied]; [easy|]; split;
          [now apply is_law_spec|].
        intros p Hp%Htied; rewrite <- E in Hp; apply filter_In in Hp as [[i Hi]%in_waiting Hleast].
        split; [now destruct (Hholds i p Hi) as [_ ->]|]; intros j p' _ Hp'; split.
        * apply not_true_is_false; now intros H%(Hknown j p' Hp').
        * rewrite forallb_forall in Hleast; rewrite Hleast by (apply in_waiting; eauto);
            apply orb_true_r.
  Qed.

  Lemma next_is_valid A current p :
    sound A current -> is_next A p -> valid p /\ (arm p < arm_count)%nat.
  Proof. intros H [[G _]%(holds_statuses _ _ H) _]; split; [easy | destruct G; ranges]. Qed.

  Lemma stays_sound A current p o :
    sound A current -> is_next A p -> In o (outcomes (next_status q p)) ->
    sound (put (arm p) o A) (played_on R o).
  Proof.
    intros H Hnext Ho; destruct (next_is_valid _ _ _ H Hnext) as [Hp Hi], H as [Hlength Hholds _ _].
    assert (forall c, o = Some c -> follows p c) as Hfollows
      by (intros c ->; now apply (next_follows C L q)).
    split; [now rewrite put_length | | |].
    - intros j c; rewrite nth_put by lia; compare;
        [intros (? & ? & _)%Hfollows; now subst | apply Hholds].
    - intros j c; rewrite nth_put by lia; compare; [intros -> E; cbn; now rewrite E|].
      intros [E _]%(proj2 Hnext); [congruence | easy].
    - destruct o as [c|]; cbn [played_on]; [|easy]; destruct (plays_on R c) eqn:E; [|easy];
        intros ? [= <-].
      destruct (Hfollows c eq_refl) as (_ & -> & _); now rewrite nth_put, Nat.eqb_refl by lia.
  Qed.

  Lemma firsts_are_lawful : lawful (together (map (first_status C L) arms)).
  Proof.
    apply together_is_lawful; intros ? (i & <- & Hi)%in_map_iff; now apply (first_is_lawful C L q).
  Qed.

  (** No arm is played on at its root. *)
  Definition starts_freely := forall i p, starts i p -> plays_on R p = false.

  Lemma starts_sound A :
    starts_freely -> In A (outcomes (together (map (first_status C L) arms))) -> sound A None.
  Proof.
    intros Hfree [Hlength H]%together_outcomes; rewrite map_length in *;
      unfold arms in Hlength, H at 1.
    rewrite seq_length in *; assert (forall j p, nth j A None = Some p -> starts j p) as Hstarts.
    { intros j p E; destruct (le_lt_dec arm_count j) as [|Hj];
        [now rewrite nth_overflow in E by lia|].
      specialize (H j None [] Hj); rewrite E, at_map in H by ranges.
      apply (first_starts C L q); (easy || ranges). }
    split; [easy | now intros j p (? & ? & _)%Hstarts | now intros j p ->%Hstarts%Hfree | easy].
  Qed.
End Agendas.

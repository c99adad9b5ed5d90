(** One arm's next status: it is a law, it comes later, and on average it rebuilds x. *)

From Refimpl Require Export StatusFacts Priority.

(** What §4 is given. *)
Record setting {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q) : Prop := {
  is_formed : well_formed;
  has_preemption : preemption = true;
  is_feasible : poly_ok L;
  is_thinned : 1 <= C;
  is_decomposed : forall i u, In i arms -> In u (nodes i) -> decomposes L q i u
}.

Definition or_zero (g : status -> Q) (o : option status) :=
  match o with Some p => g p | None => 0 end.

Lemma mean_or_never l g : mean (or_never l) (or_zero g) == mean l g.
Proof.
  unfold or_never; rewrite mean_possible, mean_cons, mean_image; cbn [or_zero]; unfold mean; ring.
Qed.

Lemma or_never_is_lawful l : nonneg l -> mass l <= 1 -> lawful (or_never l).
Proof.
  intros Hl H; split.
  - intros e [[<-|(e' & <- & He)%in_map_iff] _]%in_possible; [cbn [snd]; lra | now apply (Hl e')].
  - unfold or_never, mass at 1; rewrite mean_possible, mean_cons, mean_image; fold (mass l); ring.
Qed.

Lemma or_never_outcomes l p :
  In (Some p) (outcomes (or_never l)) -> exists w, In (p, w) l /\ ~ w == 0.
Proof.
  intros ([o w] & E & [[[= <- _]|([p' w'] & [= <- <-] & H)%in_map_iff] Hw]%in_possible)%in_map_iff;
    [easy|]; injection E as ->; eauto.
Qed.

Section NextStatus.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).
  Let formed := is_formed _ _ _ given.
  Let ok := is_feasible _ _ _ given.
  Let flows := is_decomposed _ _ _ given.

  (** A status, whose priority may be past B. *)
  Definition valid p :=
    In (arm p) arms /\ In (node p) (nodes (arm p)) /\ In (action p) (actions (arm p) (node p))
    /\ (1 <= priority p)%nat.

  Lemma status_is_valid i p :
    In i arms -> In p (statuses i) -> valid p /\ arm p = i /\ (priority p <= budget)%nat.
  Proof.
    intros Hi [Hu (<- & _ & Ha & Ht%in_seq)%in_statuses_at]%in_statuses; repeat split;
      (easy || lia).
  Qed.

  Lemma valid_is_status p : valid p -> (priority p <= budget)%nat -> In p (statuses (arm p)).
  Proof.
    intros (? & ? & ? & ?) ?; apply in_statuses; split; [easy|]; apply in_statuses_at; repeat split;
      (easy || ranges).
  Qed.

  Definition follows p c :=
    valid c /\ arm c = arm p /\ depth_of c = S (depth_of p) /\ (priority p < priority c)%nat
    /\ (on_bridge c = true \/ (budget < priority c)%nat -> priority c = S (priority p)).

  Lemma moves_of_spec p u w :
    valid p -> In (u, w) (moves_of p) ->
    In u (nodes (arm p)) /\ 0 <= w /\ depth (arm p) u = S (depth_of p).
  Proof.
    intros (Hi & Hv & Ha & _) [(? & [= -> <-] & Hu)%in_map_iff Hw]%in_possible.
    repeat split;
      [easy | now apply prob_nonneg | now destruct (prob_goes_down formed _ Hi _ Hv _ Ha u Hu)].
  Qed.

  Lemma moves_are_lawful p : valid p -> lawful (moves_of p).
  Proof.
    intro Hp; split; [intros [u w] H; now apply (moves_of_spec p u w)|];
      destruct Hp as (Hi & Hv & Ha & _).
    unfold mass, moves_of; rewrite mean_possible, mean_weighted.
    etransitivity; [|now apply (prob_total formed _ Hi _ Hv _ Ha)]; inside u Hu; ring.
  Qed.

  Lemma statuses_after_fit p u :
    valid p -> In u (nodes (arm p)) ->
    nonneg (statuses_after q p u) /\ mass (statuses_after q p u) <= 1.
  Proof.
    intros Hp Hu; unfold statuses_after; compare; [|destruct (bridge _ u); [|easy]].
    - pose proof (valid_is_status p Hp ltac:(lia));
        destruct (flows _ u (proj1 Hp) Hu) as [Hpos _ Hsum _ _].
      split; [intros ? (c & <- & Hc)%in_map_iff; now apply Hpos|].
      unfold mass; rewrite mean_weighted, sum_mul_r, Qmult_1_r; now apply Hsum.
    - split; [apply sure_is_lawful | unfold mass; now rewrite mean_sure].
  Qed.

  Lemma next_is_lawful p : valid p -> lawful (next_status q p).
  Proof.
    intro Hp; assert (forall u, In u (outcomes (moves_of p)) -> In u (nodes (arm p))) as Hnode.
    { intros ? ([u w] & <- & H)%in_map_iff; now apply (moves_of_spec p u w). }
    apply or_never_is_lawful.
    - apply bind_is_nonneg; [now apply moves_are_lawful | intros; apply statuses_after_fit; auto].
    - unfold mass; rewrite mean_bind; apply mean_at_most; [now apply moves_are_lawful|].
      intros; apply statuses_after_fit; auto.
  Qed.

  (** By the last clause of Lemma 4.1, a bridge's q leaves nothing for any other priority. *)
  Lemma bridge_comes_next i u p c :
    In i arms -> In u (nodes i) -> bridge i u = true -> In p (statuses i) ->
    (priority p < budget)%nat ->
    In c (statuses_at i u) -> priority c <> S (priority p) -> q p c == 0.
  Proof.
    intros Hi Hu Hb Hp Ht Hc Hne; destruct (flows i u Hi Hu) as [Hpos _ Hsum _ Hbridge].
    specialize (Hsum p Hp); specialize (Hbridge p Hb Hp Ht); pose proof (Hpos p c Hp Hc).
    enough (q p c + q p (Status i u 0 (S (priority p))) <= Σ c ∈ statuses_at i u, q p c) by lra.
    apply (two_terms_le_sum _ (fun c => q p c)); auto using bridge_status; now intros ->.
  Qed.

  Lemma next_follows p c : valid p -> In (Some c) (outcomes (next_status q p)) -> follows p c.
  Proof.
    intros Hp (? & ([u w] & [c' w'] & Hmove & Hc & [= <- ->])%in_bind & Hw)%or_never_outcomes.
    apply (moves_of_spec p u w Hp) in Hmove as (Hu & _ & Hdepth); pose proof (proj1 Hp) as Hi.
    assert (~ w' == 0) as Hq by (intro E; rewrite E in Hw; apply Hw; ring).
    revert Hc; unfold statuses_after; cbn [fst]; compare; [|destruct (bridge _ u) eqn:Hb; [|easy]].
    - intros (? & [= -> <-] & Hc)%in_map_iff; pose proof (valid_is_status p Hp ltac:(lia)) as Hs.
      destruct (status_is_valid _ c Hi (at_is_status _ u Hu c Hc)) as (Hvalid & Ei & Hlast).
      pose proof Hc as (_ & Eu & _)%in_statuses_at; unfold follows, on_bridge, depth_of at 1.
      rewrite Ei, Eu; do 3 (split; [easy|]); split.
      + apply Nat.nle_gt; intro; now apply Hq, (flows_go_forward _ _ _ _ (flows _ u Hi Hu)).
      + intros [Hb|]; [|lia]; destruct (Nat.eq_dec (priority c) (S (priority p))); [easy|].
        now destruct Hq; apply (bridge_comes_next (arm p) u).
    - intros [[= <- _]|[]]; unfold follows, valid, depth_of at 1; cbn [arm node action priority].
      destruct (bridge_facts formed _ Hi u Hu Hb) as [_ ->]; repeat split;
        (easy || lia || now left).
  Qed.

  (** ** The first status *)

  Lemma mean_first i g :
    mean (first_status C L i) (or_zero g) == (Σ p ∈ statuses_at i 0, planned L p * g p) / C.
  Proof.
    unfold first_status, Qdiv; rewrite mean_or_never, mean_weighted, <- sum_mul_r; inside p Hp;
      ring.
  Qed.

  Lemma seldom_touched i : In i arms -> mean (first_status C L i) (or_zero (fun _ => 1)) <= / C.
  Proof.
    intro Hi; rewrite mean_first, sum_mul_r; pose proof (is_thinned _ _ _ given).
    pose proof (started_at_most_once formed L i (has_preemption _ _ _ given) ok Hi).
    assert (0 <= / C) by (apply Qinv_le_0_compat; lra); unfold Qdiv; nra.
  Qed.

  Lemma first_is_lawful i : In i arms -> lawful (first_status C L i).
  Proof.
    intro Hi; pose proof (is_thinned _ _ _ given); apply or_never_is_lawful.
    - intros ? (p & <- & Hp)%in_map_iff; apply div_nonneg; [|lra].
      now apply (planned_nonneg L ok i Hi), (at_is_status i 0%nat (root_is_node formed i Hi)).
    - unfold mass; rewrite <- mean_or_never; eapply Qle_trans; [now apply seldom_touched|].
      apply Qle_shift_inv_r; lra.
  Qed.

  Definition starts i p :=
    valid p /\ arm p = i /\ depth_of p = 0%nat /\ on_bridge p = false /\ (priority p <= budget)%nat.

  Lemma first_starts i p : In i arms -> In (Some p) (outcomes (first_status C L i)) -> starts i p.
  Proof.
    intros Hi (? & (? & [= -> _] & Hp)%in_map_iff & _)%or_never_outcomes.
    pose proof (root_is_node formed i Hi) as Hroot.
    destruct (status_is_valid i p Hi (at_is_status i _ Hroot p Hp)) as (? & Ei & ?).
    apply in_statuses_at in Hp as (_ & Eu & _); unfold starts, depth_of, on_bridge; rewrite Ei, Eu.
    do 2 (split; [easy|]); split; [apply Nat.eqb_eq; now rewrite depth_is_zero | split; [|easy]].
    destruct (bridge i 0) eqn:E; [now destruct (bridge_facts formed i Hi _ Hroot E) | easy].
  Qed.

  (** ** The induction behind (20) *)

  Definition stops_at_budget (g : status -> Q) :=
    forall p, valid p -> (budget < priority p)%nat -> g p == 0.

  Lemma next_mean i p g :
    In i arms -> In p (statuses i) -> stops_at_budget g ->
    planned L p * mean (next_status q p) (or_zero g)
    == Σ u ∈ nodes i, Σ c ∈ statuses_at i u, arriving L u p * q p c * g c.
  Proof.
    intros Hi Hp Hg; destruct (status_is_valid i p Hi Hp) as (Hvalid & <- & Hlast).
    destruct (Nat.ltb_spec (priority p) budget) as [E%Nat.ltb_lt|].
    - unfold next_status, moves_of, statuses_after;
        rewrite mean_or_never, mean_bind, mean_possible, E.
      rewrite mean_weighted, <- sum_mul_l; inside u Hu; rewrite mean_weighted, <- !sum_mul_l.
      inside c Hc; unfold arriving; ring.
    - rewrite mean_zero, sum_zero; [ring | |].
      + intros u Hu; apply sum_zero; intros c Hc; pose proof Hc as (_ & _ & _ & ?)%in_statuses_at.
        rewrite (flows_go_forward _ _ _ _ (flows _ u Hi Hu)); [ring | easy | easy | ranges].
      + intros [c|]; [|easy]; intros (? & _ & _ & ? & _)%next_follows;
          [apply Hg; (easy || lia) | easy].
  Qed.

  (** If h is the total of g from a status on, the roots' x weigh h as all x weigh g. *)
  Lemma first_total i g h :
    In i arms -> stops_at_budget h ->
    (forall p, valid p -> h p == g p + mean (next_status q p) (or_zero h)) ->
    mean (first_status C L i) (or_zero h) == (Σ p ∈ statuses i, planned L p * g p) / C.
  Proof.
    intros Hi Hh Hstep; rewrite mean_first; apply Qmult_comp; [|easy].
    pose (held u := Σ c ∈ statuses_at i u, planned L c * h c).
    assert (Σ p ∈ statuses i, planned L p * mean (next_status q p) (or_zero h)
            == Σ u ∈ nodes i, (held u - ⟦0 =? u⟧ * held u)) as E.
    { erewrite sum_ext by (intros; now apply (next_mean i)); rewrite sum_swap; inside u Hu.
      rewrite sum_swap; unfold held; rewrite <- sum_mul_l, <- sum_sub; inside c Hc;
        rewrite sum_mul_r.
      destruct u; [|rewrite (flows_rebuild_x _ _ _ _ (flows i _ Hi Hu)) by easy; cbn [Nat.eqb];
        tidy; ring].
      rewrite sum_zero; [cbn [Nat.eqb]; tidy; ring|]; intros p Hp.
      destruct (status_is_valid i p Hi Hp) as ((? & ? & ? & _) & _).
      unfold arriving; rewrite prob_to_root by easy; ring. }
    pose proof (root_is_node formed i Hi); rewrite sum_sub in E; unfold nodes at 2 in E.
    rewrite sum_at in E by ranges; unfold held in E; rewrite <- sum_by_node in E.
    enough (Σ p ∈ statuses i, planned L p * h p
            == Σ p ∈ statuses i, planned L p * g p
               + Σ p ∈ statuses i, planned L p * mean (next_status q p) (or_zero h)) by lra.
    rewrite <- sum_add; inside p Hp; rewrite Hstep by now apply (status_is_valid i). ring.
  Qed.
End NextStatus.

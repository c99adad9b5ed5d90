(** Policy, with its clause for giving up, is a legal policy on any estimates at all. *)

From Refimpl Require Export StartRule SamplingAlgorithm.

(** With the same plays, two laws differ one step later only where no play leads. *)
Lemma pushed_with_same_plays {I : Layered} y1 z1 y2 z2 π' :
  (forall π i a, In π joints -> z1 π i a == z2 π i a) ->
  chance (Exp.pushed y1 z1) π'
  == chance (Exp.pushed y2 z2) π' + Σ π ∈ joints, (y1 π - y2 π) * ⟦same (unplayed π) π'⟧.
Proof.
  intro H; rewrite !chance_pushed, <- sum_add; inside π Hπ; unfold onward.
  assert (Exp.plays z1 π == Exp.plays z2 π) as -> by (inside i Hi; inside a Ha; now apply H).
  rewrite (sum_ext arms _ (fun i => Σ a ∈ actions i (π @ i), z2 π i a * ahead (fun ρ =>
    ⟦same ρ π'⟧) π i a)); [ring | intros i Hi; inside a Ha; now rewrite H].
Qed.

Section GivingUp.
  Context {I : Layered} (formed : well_formed) (irrevocable : preemption = false).
  Context (L : poly_point) (ok : poly_ok L) (ε : Q) (estimate : nat -> nat -> Q).
  Context (unsigned : forall i t, 0 <= estimate i t).

  Let P := policy_on L ε estimate.
  Let still := running L ε estimate.
  Let choice := play_chance L ε estimate.
  Let stays t π := 1 - giving_up L ε estimate t π.

  (** ** One step *)

  Lemma factor_nonneg i t : 0 <= start_factor ε estimate i t.
  Proof. apply div_nonneg; [generalize (1 - ε); intro; nra | specialize (unsigned i t); lra]. Qed.

  Lemma choice_nonneg t π i a :
    In t times -> In π joints -> In i arms -> In a (actions i (π @ i)) -> 0 <= choice t π i a.
  Proof.
    intros Ht Hπ Hi Ha; pose proof (playable_is_node formed π i a Hπ Hi Ha) as Hu.
    pose proof (poly_nonneg L ok t Ht i Hi _ Hu a Ha) as Hx; unfold choice, play_chance.
    destruct (Nat.eqb_spec (π @ i) 0) as [E|_]; (apply Qmult_le_0_compat; [apply indicator_range|]).
    - rewrite E in Hx; auto using Qmult_le_0_compat, factor_nonneg, freed_nonneg.
    - apply div_nonneg; [exact Hx | now apply s_nonneg].
  Qed.

  Lemma choices_fit t π : In t times -> In π joints -> Exp.plays (choice t) π <= stays t π <= 1.
  Proof.
    intros Ht Hπ; pose proof (freed_nonneg formed irrevocable L ok t π Ht Hπ) as Hfreed.
    pose (offered := Σ i ∈ arms,
      ⟦π @ i =? 0⟧ * (Poly.played L i 0 t * start_factor ε estimate i t)).
    assert (Exp.plays (choice t) π
            == Exp.plays (going_on L t) π + ⟦offered ≤? 1⟧ * (freed L t π * offered)) as ->.
    { unfold offered at 2, Exp.plays; rewrite <- !sum_mul_l, <- sum_add; inside i Hi.
      unfold Exp.arm_plays, choice, play_chance, going_on.
      destruct (Nat.eqb_spec (π @ i) 0) as [->|]; tidy; rewrite !sum_mul_l, ?sum_mul_r; [|ring].
      unfold can_start, Poly.played; fold offered; unfold offered, Poly.played; ring. }
    assert (Exp.plays (going_on L t) π == 1 - freed L t π) as -> by (unfold freed; ring).
    unfold stays, giving_up; change (can_start L ε estimate t π) with (offered ≤? 1).
    destruct (offered ≤? 1) eqn:E; tidy; [apply Qle_bool_iff in E; nra | lra].
  Qed.

  Lemma running_goes_on t :
    In t times ->
    still (S t) = chance (Exp.pushed (fun π => still t π * stays t π)
                                     (fun π i a => still t π * choice t π i a)).
  Proof. destruct t; [ranges|]; unfold still, running; cbn [Nat.sub]; now rewrite Nat.sub_0_r. Qed.

  Lemma running_plays t π :
    Exp.plays (fun π i a => still t π * choice t π i a) π == still t π * Exp.plays (choice t) π.
  Proof. unfold Exp.plays; rewrite <- sum_mul_l; inside i Hi; apply sum_mul_l. Qed.

  (** ** The runs that go on are some of all runs *)

  Let are_some t := forall π, In π joints -> 0 <= still t π <= y P t π.

  Lemma plays_if_some t π i a :
    are_some t -> In π joints -> z P t π i a == still t π * choice t π i a.
  Proof.
    intros H Hπ; specialize (H π Hπ); etransitivity; [apply following_z|].
    change (y P t π * (still t π / y P t π * choice t π i a) == still t π * choice t π i a).
    rewrite Qmult_assoc, mul_div; [easy | lra].
  Qed.

  Lemma those_who_gave_up t π' :
    In t times -> are_some t -> In π' joints ->
    y P (S t) π'
    == still (S t) π' + Σ π ∈ joints, (y P t π - still t π * stays t π) * ⟦same (unplayed π) π'⟧.
  Proof.
    intros Ht H Hπ'; etransitivity; [apply following_is_updated; [ranges | easy]|].
    rewrite running_goes_on by easy; apply pushed_with_same_plays; intros; now apply plays_if_some.
  Qed.

  Lemma running_is_some : forall t, In t times -> are_some t.
  Proof.
    apply times_ind.
    { intros π _; change (still 1%nat π) with (chance [(roots, 1)] π).
      unfold P, policy_on; rewrite following_y; split; [|apply Qle_refl].
      apply sum_nonneg; intros e [<-|[]]; now destruct (same _ _). }
    intros t _ Ht IH π' Hπ'; rewrite those_who_gave_up by easy; split.
    - rewrite running_goes_on, chance_pushed by easy; apply sum_nonneg; intros π Hπ.
      destruct (IH π Hπ) as [Hstill _], (choices_fit t π Ht Hπ) as [Hfit _].
      unfold onward; rewrite running_plays, <- (Qplus_0_l 0); apply Qplus_le_compat.
      + apply Qmult_le_0_compat; [clear - Hstill Hfit; nra | apply indicator_range].
      + do 2 (apply sum_nonneg; intros); repeat apply Qmult_le_0_compat; auto using choice_nonneg.
        apply sum_nonneg; intros; apply Qmult_le_0_compat; [|apply indicator_range].
        eauto using prob_nonneg, playable_is_node.
    - rewrite <- (Qplus_0_r (still (S t) π')) at 1; apply Qplus_le_r, sum_nonneg; intros π Hπ.
      pose proof (IH π Hπ); destruct (choices_fit t π Ht Hπ) as [_ ?].
      apply Qmult_le_0_compat; [nra | apply indicator_range].
  Qed.

  Lemma policy_plays t π i a :
    In t times -> In π joints -> z P t π i a == still t π * choice t π i a.
  Proof. auto using plays_if_some, running_is_some. Qed.

  (** ** Bridges *)

  Section OffTheRoot.
    Context (π' : joint) (i : nat) (Hπ' : In π' joints) (Hi : In i arms).
    Context (Hv : In (π' @ i) (nodes i)) (off_root : π' @ i <> 0%nat).

    Lemma unplayed_is_elsewhere π : (unplayed π) @ i <> π' @ i.
    Proof. rewrite at_unplayed by easy; unfold may_wait; rewrite irrevocable; compare; ranges. Qed.

    Lemma only_plays_lead_here π : same (unplayed π) π' = false.
    Proof.
      pose proof (unplayed_is_elsewhere π); destruct (same_spec (unplayed π) π'); congruence.
    Qed.

    (** No run is off a root after giving up, or where the LP never is. *)
    Lemma off_the_root : forall t, In t times ->
      y P t π' == still t π' /\ (s L i (π' @ i) t == 0 -> still t π' == 0).
    Proof.
      apply times_ind.
      { split; [unfold P, policy_on; now rewrite following_y | intros _].
        apply sum_zero; intros e [<-|[]]; cbn [fst]; destruct (same_spec roots π') as [E|]; [|easy].
        now rewrite <- E, at_roots in off_root. }
      intros t Hlater Ht _; split.
      { rewrite those_who_gave_up, sum_zero by (auto using running_is_some;
          intros; rewrite only_plays_lead_here; apply Qmult_0_r); ring. }
      rewrite (poly_update L ok), running_goes_on, chance_pushed by easy.
      unfold Poly.due, may_wait; rewrite irrevocable, (proj2 (Nat.eqb_neq _ _) off_root); tidy.
      rewrite Qmult_0_l, Qplus_0_l; intro Hnever; apply sum_zero; intros π Hπ; unfold onward.
      rewrite only_plays_lead_here, Qmult_0_r, Qplus_0_l; apply sum_zero; intros j Hj.
      apply sum_zero; intros a Ha; unfold ahead; rewrite <- sum_mul_l; apply sum_zero; intros v _.
      destruct (same_spec (played π j v) π') as [E|]; tidy; [|ring].
      apply (f_equal (fun ρ => ρ @ i)) in E; rewrite at_played in E by easy.
      destruct (Nat.eqb_spec i j) as [<-|]; [subst v | now apply unplayed_is_elsewhere in E].
      assert (x L i (π @ i) a t * prob i (π @ i) a (π' @ i) == 0) as [E | E]%Qmult_integral.
      { assert (forall u a, In u (nodes i) -> In a (actions i u) ->
          0 <= x L i u a t * prob i u a (π' @ i))
          by (intros; apply Qmult_le_0_compat; [now apply ok | now apply prob_nonneg]).
        pose proof (playable_is_node formed π i a Hπ Hi Ha) as Hu; revert a Ha.
        apply zero_terms; [auto|]; revert Hu; generalize (π @ i).
        apply zero_terms; auto using sum_nonneg. }
      - unfold choice, play_chance, going_on, Qdiv.
        destruct (Nat.eqb_spec (π @ i) 0) as [E0|]; [rewrite E0 in E|]; rewrite E; ring.
      - rewrite E; ring.
    Qed.
  End OffTheRoot.

  Lemma policy_is_legal : exp_ok P.
  Proof.
    split.
    - intros t Ht π Hπ; pose proof (running_is_some t Ht π Hπ); pose proof (choices_fit t π Ht Hπ).
      apply Qle_trans with (still t π * Exp.plays (choice t) π); [|nra].
      rewrite <- running_plays; inside i Hi; inside a Ha; rewrite policy_plays by easy; lra.
    - intros t Ht π Hπ i Hi Hb; pose proof (bridge_is_node formed π i Hπ Hi Hb) as Hu.
      destruct (bridge_facts formed i Hi _ Hu Hb) as [Hoff _].
      destruct (off_the_root π i Hπ Hi Hu Hoff t Ht) as [-> Hnever].
      unfold Exp.arm_plays; erewrite sum_ext by (intros; now apply policy_plays).
      unfold choice, play_chance, going_on, Qdiv; compare; rewrite !sum_mul_l, sum_mul_r.
      fold (Poly.played L i (π @ i) t); rewrite (poly_bridges L ok) by easy.
      destruct (Qeq_dec (s L i (π @ i) t) 0) as [->%Hnever|]; [ring | now field].
    - intros t Ht π Hπ i Hi a Ha; rewrite policy_plays by easy.
      apply Qmult_le_0_compat; [now apply running_is_some | now apply choice_nonneg].
    - intros; apply following_starts.
    - intros; apply following_is_updated; ranges.
  Qed.
End GivingUp.

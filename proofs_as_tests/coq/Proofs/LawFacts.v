(** Facts about finite laws, and about independent draws. *)

From Refimpl Require Export SumFacts Laws.

Definition nonneg {A} (l : law A) := forall e, In e l -> 0 <= snd e.
Definition lawful {A} (l : law A) := nonneg l /\ mass l == 1.

Section Means.
  Context {A : Type}.
  Implicit Types (l : law A) (f g : A -> Q).

  Lemma is_law_spec l : is_law l = true <-> lawful l.
  Proof.
    unfold is_law, lawful; rewrite andb_true_iff, Qeq_bool_iff; apply and_iff_compat_r;
      reflect_bool.
  Qed.

  Lemma mean_nil f : mean [] f = 0.
  Proof. reflexivity. Qed.

  Lemma mean_cons a w l f : mean ((a, w) :: l) f == w * f a + mean l f.
  Proof. unfold mean; now rewrite sum_cons. Qed.

  Lemma mean_sure a f : mean (sure a) f == f a.
  Proof. unfold sure; rewrite mean_cons, mean_nil; ring. Qed.

  Lemma mean_ext l f g : (forall a, In a (outcomes l) -> f a == g a) -> mean l f == mean l g.
  Proof. intro H; inside e He; now rewrite (H (fst e)) by now apply in_map. Qed.

  Lemma mean_le l f g :
    nonneg l -> (forall a, In a (outcomes l) -> f a <= g a) -> mean l f <= mean l g.
  Proof.
    intros Hl H; inside e He; specialize (H _ (in_map fst _ _ He)); specialize (Hl e He); nra.
  Qed.

  Lemma mean_zero l f : (forall a, In a (outcomes l) -> f a == 0) -> mean l f == 0.
  Proof. intro H; rewrite (mean_ext _ _ _ H); apply sum_zero; intros; ring. Qed.

  Lemma mean_nonneg l f : nonneg l -> (forall a, In a (outcomes l) -> 0 <= f a) -> 0 <= mean l f.
  Proof. intros; rewrite <- (mean_zero l (fun _ => 0)) by easy; now apply mean_le. Qed.

  Lemma mean_add l f g : mean l (fun a => f a + g a) == mean l f + mean l g.
  Proof. unfold mean; rewrite <- sum_add; inside e He; ring. Qed.

  Lemma mean_sub l f g : mean l (fun a => f a - g a) == mean l f - mean l g.
  Proof. unfold mean; rewrite <- sum_sub; inside e He; ring. Qed.

  Lemma mean_mul l c f : mean l (fun a => c * f a) == c * mean l f.
  Proof. unfold mean; rewrite <- sum_mul_l; inside e He; ring. Qed.

  Lemma mean_const l c : lawful l -> mean l (fun _ => c) == c.
  Proof.
    intros [_ H]; transitivity (c * mass l); [|rewrite H; ring].
    unfold mass; rewrite <- mean_mul; apply mean_ext; intros; ring.
  Qed.

  Lemma mean_at_most l f c : lawful l -> (forall a, In a (outcomes l) -> f a <= c) -> mean l f <= c.
  Proof. intros Hl H; rewrite <- (mean_const l c Hl); apply mean_le; [apply Hl | easy]. Qed.

  Lemma mean_at_least l f c :
    lawful l -> (forall a, In a (outcomes l) -> c <= f a) -> c <= mean l f.
  Proof. intros Hl H; rewrite <- (mean_const l c Hl); apply mean_le; [apply Hl | easy]. Qed.

  Lemma mean_sum {B} l (m : list B) h :
    mean l (fun a => Σ b ∈ m, h a b) == Σ b ∈ m, mean l (fun a => h a b).
  Proof. unfold mean; rewrite sum_swap; inside e He; now rewrite sum_mul_l. Qed.

  Lemma mean_swap {B} l (m : law B) h :
    mean l (fun a => mean m (h a)) == mean m (fun b => mean l (fun a => h a b)).
  Proof. unfold mean at 2; rewrite mean_sum; inside e He; apply mean_mul. Qed.

  Lemma mean_possible l f : mean (possible l) f == mean l f.
  Proof. apply sum_filter; intros e E%negb_false_iff%Qeq_bool_iff; rewrite E; ring. Qed.

  Lemma in_possible l e : In e (possible l) <-> In e l /\ ~ snd e == 0.
  Proof.
    unfold possible; now rewrite filter_In, negb_true_iff, <- not_true_iff_false, Qeq_bool_iff.
  Qed.

  (** A list with a chance for each member. *)
  Lemma mean_weighted (m : list A) w f : mean (map (fun a => (a, w a)) m) f == Σ a ∈ m, w a * f a.
  Proof. apply sum_map. Qed.

  Lemma sure_is_lawful (a : A) : lawful (sure a).
  Proof. split; [now intros e [<-|[]] | apply mean_sure]. Qed.
End Means.

(** [averaged a H] goes under a mean on both sides. An inequality leaves the law to be shown. *)
Tactic Notation "averaged" ident(a) ident(H) :=
  first [apply mean_ext; intros a H | apply mean_le; [|intros a H]].

Section TwoDraws.
  Context {A B : Type} (l : law A).

  Lemma mean_image (h : A -> B) f : mean (image h l) f == mean l (fun a => f (h a)).
  Proof. apply sum_map. Qed.

  Lemma mean_bind (after : A -> law B) f :
    mean (bind l after) f == mean l (fun a => mean (after a) f).
  Proof.
    unfold mean, bind; rewrite sum_flat_map; inside e He.
    rewrite sum_map, <- sum_mul_l; inside e' He'; cbn; ring.
  Qed.

  Lemma image_outcomes (h : A -> B) b :
    In b (outcomes (image h l)) -> exists a, In a (outcomes l) /\ b = h a.
  Proof.
    intros (? & <- & (e & <- & H)%in_map_iff)%in_map_iff; exists (fst e); split;
      [now apply in_map | easy].
  Qed.

  Lemma in_bind (after : A -> law B) e :
    In e (bind l after) ->
    exists e1 e2, In e1 l /\ In e2 (after (fst e1)) /\ e = (fst e2, snd e1 * snd e2).
  Proof. intros (e1 & H1 & (e2 & <- & H2)%in_map_iff)%in_flat_map; eauto. Qed.

  Lemma bind_outcomes (after : A -> law B) b :
    In b (outcomes (bind l after)) -> exists a, In a (outcomes l) /\ In b (outcomes (after a)).
  Proof.
    intros (? & <- & (e1 & e2 & H1 & H2 & ->)%in_bind)%in_map_iff.
    exists (fst e1); split; [exact (in_map fst _ _ H1) | exact (in_map fst _ _ H2)].
  Qed.

  Lemma image_is_lawful (h : A -> B) : lawful l -> lawful (image h l).
  Proof.
    intros [H E]; split; [intros ? (e & <- & He)%in_map_iff; now apply (H e)|].
    unfold mass; now rewrite mean_image.
  Qed.

  Lemma bind_is_nonneg (after : A -> law B) :
    nonneg l -> (forall a, In a (outcomes l) -> nonneg (after a)) -> nonneg (bind l after).
  Proof.
    intros H G ? (e1 & e2 & H1 & H2 & ->)%in_bind; apply Qmult_le_0_compat; [now apply H|].
    now apply (G _ (in_map fst _ _ H1)).
  Qed.

  Lemma bind_is_lawful (after : A -> law B) :
    lawful l -> (forall a, In a (outcomes l) -> lawful (after a)) -> lawful (bind l after).
  Proof.
    intros [H E] G; split; [apply bind_is_nonneg; [easy | intros; now apply G]|].
    rewrite <- E; unfold mass; rewrite mean_bind; averaged a Ha; now apply G.
  Qed.
End TwoDraws.

Section Together.
  Context {A : Type}.
  Implicit Type ls : list (law A).

  Lemma together_cons l ls f :
    mean (together (l :: ls)) f == mean l (fun a => mean (together ls) (fun xs => f (a :: xs))).
  Proof. cbn [together]; rewrite mean_bind; averaged a Ha; apply mean_image. Qed.

  Lemma together_is_lawful ls : (forall l, In l ls -> lawful l) -> lawful (together ls).
  Proof.
    induction ls; intro H; [apply sure_is_lawful|].
    apply bind_is_lawful; auto using image_is_lawful with datatypes.
  Qed.

  Lemma together_outcomes ls : forall xs,
    In xs (outcomes (together ls)) ->
    length xs = length ls
    /\ forall j a l, (j < length ls)%nat -> In (nth j xs a) (outcomes (nth j ls l)).
  Proof.
    induction ls as [|l ls IH]; intro xs; [intros [<-|[]]; now split|].
    intros (a & Ha & (rest & [E H]%IH & ->)%image_outcomes)%bind_outcomes; cbn [length]; split;
      [lia|].
    intros [|j] ? ? ?; [easy | apply H; lia].
  Qed.

  (** A second draw for each of the first ones keeps them independent. *)
  Lemma together_bind {B} (ls : list (law B)) (after : B -> law A) : forall f,
    mean (together (map (fun l => bind l after) ls)) f
    == mean (together ls) (fun xs => mean (together (map after xs)) f).
  Proof.
    induction ls as [|l ls IH]; intro f;
      [cbn [map together]; now rewrite !mean_sure, (mean_sure [])|].
    cbn [map]; rewrite together_cons, mean_bind; cbn [together]; rewrite mean_bind; averaged b Hb.
    rewrite mean_image; erewrite mean_ext by (intros; apply IH).
    rewrite mean_swap; averaged xs Hxs; cbn [map]; now rewrite together_cons.
  Qed.
End Together.

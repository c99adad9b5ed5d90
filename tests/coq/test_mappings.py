"""What Mappings.v puts in place of Coq's own functions gives what those give."""

import re

import pytest

from refimpl.audits.coq import SOURCES, compile_in
from refimpl.extracted import building
from refimpl.running.children import run_in
from tests.coq.checker import tools

pytestmark = pytest.mark.slow

MAPPINGS = (SOURCES / "Mappings.v").read_text("utf-8")
MAPPED = re.findall(r"^Extract (?:Inlined )?Constant (\S+)", MAPPINGS, re.MULTILINE)
# These are not mapped, so they take apart and put together the values of each type that is.
BY_CASES = ["Nat.pred", "Nat.double", "Nat.div2", "Pos.succ", "Pos.size", "Pos.compare", "Z.abs"]
BY_CASES += ["Z.sgn", "Z.double", "String.length", "String.append", "String.compare"]
# Coq counts a nat out in full.
ON_SMALL_VALUES = {"Z.to_nat": "fun a b : nat => Z.to_nat (Z.of_nat a - Z.of_nat b)"}
# Zarith changes its representation at 2^62.
EDGES = [1, 2, 3, 6, 7, 2**31, 2**62 - 1, 2**62, 2**62 + 1, 2**64, 6 * 10**20]

TRIALS = f"""
From Coq Require Import Arith ZArith Ascii String List.
From Refimpl Require Import Mappings.
Import ListNotations.

Class Tried A := tried : A -> list Z.
Definition on {{A B}} `{{Tried B}} (values : list A) (f : A -> B) :=
  flat_map (fun a => tried (f a)) values.
Definition edges := [{"; ".join(map(str, EDGES))}]%positive.

#[local] Instance: Tried Z := fun z => [z].
#[local] Instance: Tried nat := fun n => [Z.of_nat n].
#[local] Instance: Tried positive := fun p => [Zpos p].
#[local] Instance: Tried bool := fun b => [Z.b2z b].
#[local] Instance: Tried comparison := fun c => [match c with Lt => 0 | Eq => 1 | Gt => 2 end]%Z.
#[local] Instance: Tried string :=
  fun s => map (fun c => Z.of_N (N_of_ascii c)) (list_ascii_of_string s).
#[local] Instance of_pairs A B `(Tried A, Tried B) : Tried (A * B) :=
  fun p => tried (fst p) ++ tried (snd p).
#[local] Instance on_nat B `(Tried B) : Tried (nat -> B) := on [0; 1; 2; 3; 6; 7; 64; 100].
#[local] Instance on_positive B `(Tried B) : Tried (positive -> B) := on edges.
#[local] Instance on_Z B `(Tried B) : Tried (Z -> B) := on (Z0 :: map Zpos edges ++ map Zneg edges).
#[local] Instance on_string B `(Tried B) : Tried (string -> B) := on [""; "a"; "ab"; "é"]%string.
"""

PRINTING = """
let line zs = print_endline (String.concat " " (List.map Big.to_string zs))
let () = List.iter line Checker.results
"""


def that_differ(mappings, folder):
    terms = {name: name for name in MAPPED + BY_CASES} | ON_SMALL_VALUES
    terms["Nat.eq_dec"] = "fun a b => if Nat.eq_dec a b then true else false"
    results = "; ".join(f"tried ({term})" for term in terms.values())
    trials = f'{TRIALS}Definition results := [{results}].\nExtraction "checker.ml" results.\n'
    texts = {"Mappings.v": mappings, "Trials.v": trials, "parser.ml": "", "main.ml": PRINTING}
    program = building.build(folder, texts | {"big.ml": building.sources()["big.ml"]}, tools())
    lines = run_in(folder, [str(program)], "")[1].splitlines()
    asking = "Require Import ZArith Refimpl.Trials. Import List.ListNotations.\n"
    asking += "Set Printing Depth 100000. Eval vm_compute in results."
    printed = compile_in(folder, "Ask.v", asking, tools().coqc)
    value = printed[printed.index("= [") :]  # Rocq's warnings come first, and have brackets too
    lists = re.findall(r"\[([^\[\]]*)\]", value)
    assert len(lists) == len(terms) and all(lists)
    return {
        name
        for name, extracted, computed in zip(terms, lines, lists, strict=True)
        if extracted.split() != re.findall(r"-?\d+", computed)
    }


def test_each_mapping_agrees_with_coq_on_edge_values(tmp_path):
    assert len(MAPPED) + 4 == len(re.findall(r"\bExtract ", MAPPINGS))
    assert that_differ(MAPPINGS, tmp_path) == set()


def test_mappings_that_round_or_stop_otherwise_are_caught(tmp_path):
    wrong = MAPPINGS.replace("Big.fdiv", "Big.div").replace(
        "then a else Big.rem", "then b else Big.rem"
    )
    assert that_differ(wrong, tmp_path) == {"Z.div", "Nat.modulo"}

"""Simulation, enumerators, racetrack and design: against the command, and against brute force."""

import collections
import itertools
import json
import math
from pathlib import Path

import pandas as pd
import pytest

import insdel

FLASH = Path(__file__).parents[2] / "error-graph/examples/flash.csv"


def test_simulation_agrees_with_the_command(command):
    specs = ["vt:n=32", "tree:q=4,n=40,m=40"]
    options = "--delete 0.01,0.05 --flip 0.01 --burst 1-2 --reads 1,3 --trials 60 --seed 4 --json"
    theirs = json.loads(command("simulate", *specs, *options.split()))["results"]
    ours = insdel.simulate(
        specs, delete=[0.01, 0.05], flip=0.01, burst=(1, 2), reads=[1, 3], trials=60, seed=4
    )
    columns = ["spec", "delete", "flip", "burst", "reads", "trials", "right", "refused", "wrong"]
    assert pd.DataFrame(ours)[columns].equals(pd.DataFrame(theirs)[columns])
    assert list(ours[1].interval(ours[1].wrong)) == theirs[1]["wrong_interval"]


def test_simulation_meets_the_binomial_law():
    [tally] = insdel.simulate(insdel.code("vt:n=64"), delete=0.02, trials=20_000)
    expected = 1 - 0.98**64 - 64 * 0.02 * 0.98**63
    assert tally.failure_low < expected < tally.failure_high


def test_an_empty_list_never_stands_for_the_default():
    [tally] = insdel.simulate("vt:n=16", delete=[], trials=10)
    assert (tally.delete, tally.right) == (0, 10)
    for call in [
        lambda: insdel.simulate("vt:n=16", reads=None),
        lambda: insdel.racetrack(scheme=[]),
    ]:
        with pytest.raises(insdel.ParameterError, match="empty"):
            call()


def test_a_refusal_names_the_option_that_has_the_value():
    for name, value, options in [
        ("q", 3, {"vt": 8, "flip": 0.1}),
        ("flip", 2, {"vt": 8}),
        ("vt", 40, {"distance": "insdel"}),
    ]:
        with pytest.raises(insdel.ParameterError, match=f"^{name} = {value} "):
            insdel.distance_enumerator(**options, **{name: value})


def test_only_like_tallies_add_up():
    parts = [insdel.simulate("vt:n=16", flip=0.1, trials=range(n, n + 50))[0] for n in (0, 50)]
    assert [sum(parts)] == insdel.simulate("vt:n=16", flip=0.1, trials=100)
    with pytest.raises(insdel.InputError, match="flip"):
        parts[0] + insdel.simulate("vt:n=16", flip=0.2, trials=10)[0]


def test_enumerators_against_brute_force():
    code = {"weights": [[1, 2, 3, 4], [1, 1, 1, -1]], "modulus": [5, 2], "residue": [2, 1], "q": 3}
    words = [
        word
        for word in itertools.product(range(3), repeat=4)
        if sum(i * x for i, x in enumerate(word, 1)) % 5 == 2 and sum(word) % 2 == 1
    ]
    pairs = collections.Counter(sum(map(int.__ne__, a, b)) for a in words for b in words)
    assert insdel.distance_enumerator(**code).counts == tuple(pairs[d] for d in range(5))
    weights = collections.Counter(4 - word.count(0) for word in words)
    assert insdel.weight_enumerator(**code) == tuple(weights[w] for w in range(5))
    terms = pd.DataFrame(insdel.extended_enumerator(**code))
    assert terms.groupby("distance")["count"].sum().to_dict() == pairs


def test_enumerators_are_exact_beyond_64_bits(command):
    found = insdel.distance_enumerator(vt=127, flip=1e-4)
    assert found.cardinality == 2**120
    assert sum(found.counts) == 2**240
    theirs = json.loads(command("enumerate", "--vt", 127, "--flip", 1e-4, "--json"))
    assert list(map(str, found.counts)) == theirs["counts"]
    assert found.union_bounds == {1e-4: theirs["union_bounds"][0]["bound"]}
    assert found.counts == insdel.distance_enumerator(weights=range(1, 128), modulus=128).counts
    best = json.loads(command("enumerate", "--vt", 15, "--compare", "--json"))["best"]
    assert list(insdel.compare_residues(vt=15)[0].residues) == best


def test_racetrack_agrees_with_the_command(command):
    options = "--decoder paper,erasure --p-flip 0,1e-7 --vt-len 16 --data-tracks 4 --trials 1e5"
    theirs = json.loads(command("racetrack", *options.split(), "--json"))["results"]
    ours = insdel.racetrack(
        decoder=["paper", "erasure"], p_flip=[0, 1e-7], vt_len=16, data_tracks=4, trials=100_000
    )
    columns = ["scheme", "decoder", "tracks", "p_flip", "p_due", "p_sdc", "due_per_bit", "method"]
    assert pd.DataFrame(ours)[columns].equals(pd.DataFrame(theirs)[columns])
    assert math.isclose(sum(part.due_share for part in ours[0].scenarios), 1, rel_tol=0.01)


def test_delimiters():
    found = insdel.delimiters(shifts=2, flips=1, count=2)
    assert insdel.delimiter_clash(found.delimiters, shifts=2, flips=1) is None
    assert insdel.delimiter_clash("0000", shifts=1)


def test_design_agrees_with_the_command(command):
    theirs = json.loads(command("design", FLASH, "--data", 2, "--json"))
    table = pd.read_csv(FLASH, comment="#")
    for model in [FLASH, str(FLASH), table, table.to_numpy(), list(table.itertuples(index=False))]:
        found = insdel.design(model, data=2)
        assert list(found.checks) == theirs["checks"] == found.codewords[:, 2].tolist()
        assert found.score.undetected_edges == theirs["undetected_edges"]
        assert (found.edges, found.weight) == (theirs["edges"], pytest.approx(theirs["weight"]))
    assert len(pd.DataFrame(found.baselines)) == len(theirs["baselines"])


@pytest.mark.parametrize("option", ["table", "spreadsheet"])
def test_a_design_has_the_commands_table(command, option):
    extra = ["--spreadsheet"] if option == "spreadsheet" else []
    theirs = command("design", FLASH, "--data", 2, "--table", "-", *extra).decode()
    assert insdel.design(FLASH, data=2, **{option: True}).table == theirs
    assert ('="00"' in theirs) == (option == "spreadsheet")


def test_a_graph_too_large_is_refused_before_the_design():
    # The method would refuse too, so its message shows if it was started.
    with pytest.raises(insdel.ParameterError, match="dot=True would hold about"):
        insdel.design([(0, 1, 0.1), (1, 0, 0.1)], data=12, method="exact", dot=True)


def test_design_from_whole_words():
    rows = [((0, 0, 0), (0, 1, 0)), ((0, 0, 1), (0, 1, 1))]
    with pytest.warns(UserWarning, match="no weight column"):
        found = insdel.design(rows, data=2, edges=True, outer=[(0, 0), (0, 1)], dot=True)
    assert found.checks[0] != found.checks[1]
    assert (found.score.undetected_edges, len(found.codewords)) == (0, 2)
    assert "graph" in found.dot
    with pytest.raises(insdel.InputError, match="-1"):
        insdel.design([(0, 1, -1)], data=2)


def test_a_model_in_any_table_gives_the_same_design():
    rows = [((0, 0, 0), (0, 1, 0), 0.5), ((0, 0, 1), (0, 1, 1), 0.25)]
    table = pd.DataFrame(rows, columns=["from", "to", "weight"]).assign(read="twice")
    assert insdel.design(table, data=2, edges=True) == insdel.design(rows, data=2, edges=True)
    expected = insdel.design([(0, 1, 0.1)], data=2)
    rows = [(False, True, 0.1)]
    for model in [rows, pd.DataFrame(rows), pd.DataFrame(rows, columns=["from", "to", "weight"])]:
        assert insdel.design(model, data=2) == expected
    with pytest.raises(insdel.InputError, match="nor a table"):
        insdel.design({(0, 1): 0.1}, data=2)


@pytest.mark.parametrize("words", [[(1,)], [(0, 1), (1, 1)]], ids=str)
def test_outer_words_in_any_table_are_the_data(words):
    texts = ["".join(map(str, word)) for word in words]
    for outer in [
        words,
        pd.Series(words),
        pd.Series(texts),
        pd.DataFrame(words),
        pd.DataFrame({"codeword": words}),
        pd.DataFrame({"codeword": texts}),
    ]:
        found = insdel.design([(0, 1, 0.1)], data=len(words[0]), outer=outer)
        assert list(map(tuple, found.codewords[:, :-1])) == words


@pytest.mark.parametrize("outer", [[(12,), (11,)], [(), (0, 0)]], ids=str)
def test_an_outer_word_is_never_split_or_dropped(outer):
    with pytest.raises(insdel.InputError, match="cells, not 2"):
        insdel.design([(0, 1, 0.1)], data=2, q=16, outer=outer)

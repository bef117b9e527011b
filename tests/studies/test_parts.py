import random
import shutil
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import load_results, load_traces, sweep
from asvm_mesa.studies.folder.parts import Part, list_parts

STUDY = {"runs": 2, "traces": True, "max_sweeps": 2, "parameters": {"n": 40}}
STORED = Path(__file__).parents[1] / "stored/version1/study"


def flipped(content, bit):
    damaged = bytearray(content)
    damaged[bit // 8] ^= 1 << bit % 8
    return damaged


def test_every_flipped_bit_of_a_part_is_caught(tmp_path):
    part, table = Part("0" * 16, range(3)), pa.table({"xi": [0.1, 0.2, 0.3]})
    part.write(tmp_path, table)
    assert part.read(tmp_path) == table
    whole = part.path(tmp_path).read_bytes()
    with part.path(tmp_path).open("r+b", buffering=0) as file:
        for bit in range(8 * len(whole)):
            file.seek(0)
            file.write(flipped(whole, bit))
            with pytest.raises(ValueError, match="damaged"):
                part.read(tmp_path)


@pytest.mark.parametrize(("kind", "load"), [("results", load_results), ("traces", load_traces)])
def test_a_part_with_a_flipped_bit_is_named_and_made_anew(tmp_path, kind, load):
    sweep(STUDY, tmp_path, workers=1, progress=False)
    before, file = load(tmp_path), min((tmp_path / kind).iterdir())
    whole = file.read_bytes()
    for bit in random.Random(1).sample(range(8 * len(whole)), 200):
        file.write_bytes(flipped(whole, bit))
        with pytest.raises(ValueError, match=f"{kind}.{file.name} is missing or damaged"):
            load(tmp_path)
    with pytest.warns(UserWarning, match=f"{kind}.{file.name}.*will run again"):
        sweep(STUDY, tmp_path, workers=1, progress=False)
    assert_frame_equal(load(tmp_path), before)
    assert_frame_equal(pd.read_parquet(tmp_path / kind), before)


def test_a_part_under_the_name_of_another_is_caught(tmp_path):
    one, other = Part("0" * 16, range(1)), Part("1" * 16, range(1))
    one.write(tmp_path, pa.table({"xi": [0.1]}))
    one.path(tmp_path).rename(other.path(tmp_path))
    with pytest.raises(ValueError, match="damaged"):
        other.read(tmp_path)


def test_an_old_part_that_lost_a_column_is_not_given_an_empty_one(tmp_path):
    results = shutil.copytree(STORED, tmp_path / "old") / "results"
    [[part]] = list_parts(results).values()
    pd.read_parquet(part.path(results)).drop(columns="xi").to_parquet(part.path(results))
    with pytest.raises(ValueError, match="damaged"):
        load_results(tmp_path / "old")

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fxmodel import FxmodelError
from fxmodel.config.sections import MAX_TRAINING_LENGTH
from fxmodel.training.reader import read_training

SAMPLES = [0.5 - 0.25j, -1.5 + 2j, 0.75 + 0j, 3 - 1j]
COLUMNS = "0.5,-0.25\n-1.5,2\n0.75,0\n3,-1\n"
AS_PEOPLE_SAVE_IT = {
    "bare": COLUMNS,
    "header": "i,q\n" + COLUMNS,
    "title and header": "Pilots of link 7\n\nreal,imag\n" + COLUMNS,
    "columns swapped": "Q,I\n-0.25,0.5\n2,-1.5\n0,0.75\n-1,3\n",
    "units row": "Q,I\nV,V\n-0.25,0.5\n2,-1.5\n0,0.75\n-1,3\n",
    "header in a comment": "# q i\n-0.25 0.5\n2 -1.5\n0 0.75\n-1 3\n",
    "pasted from a page": f"```\n{COLUMNS}```\n",
    "index column": ",re,im\n0,0.5,-0.25\n1,-1.5,2\n2,0.75,0\n3,3,-1\n",
    "column of notes": "i,q,note\n" + COLUMNS.replace("\n", ",checked\n"),
    "tabs": COLUMNS.replace(",", "\t"),
    "spaces": COLUMNS.replace(",", "   "),
    "decimal commas": COLUMNS.replace(",", ";").replace(".", ","),
    "quoted decimal commas": '"0,5","-0,25"\n"-1,5",2\n"0,75",0\n3,-1\n',
    "blank rows and CRLF": COLUMNS.replace("\n", "\r\n,\r\n"),
    "two rows": "0.5,-1.5,0.75,3\n-0.25,2,0,-1\n",
    "MATLAB column": "0.5-0.25i\n-1.5+2i\n0.75+0i\n3-1i\n",
    "MATLAB row": "0.5-0.25i,-1.5+2i,0.75+0i,3-1i\n",
    "MATLAB display": "   0.5000 - 0.2500i\n  -1.5000 + 2.0000i\n   0.7500 + 0.0000i\n   3 - 1i\n",
}


def read(folder, content):
    path = Path(folder) / "training.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_training(path)


@pytest.mark.parametrize("text", AS_PEOPLE_SAVE_IT.values(), ids=AS_PEOPLE_SAVE_IT)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_as_people_save_it(tmp_path, text, encoding):
    assert read(tmp_path, text.encode(encoding)) == SAMPLES


@pytest.mark.parametrize("as_columns", [False, True])
def test_as_numpy_saves_it(tmp_path, as_columns):
    array = np.array(SAMPLES)
    array = np.c_[array.real, array.imag] if as_columns else array
    np.save(tmp_path / "p.npy", array)
    np.savetxt(tmp_path / "p.txt", array, header="made by NumPy")
    assert read_training(tmp_path / "p.npy") == read_training(tmp_path / "p.txt") == SAMPLES


def test_one_column_is_a_real_training(tmp_path):
    assert read(tmp_path, "1\n-1\n-1\n") == [1, -1, -1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no numbers"),
        ("1,0\n", "holds 1 samples"),
        ("1,0\n" * (MAX_TRAINING_LENGTH + 1), f"2 to {MAX_TRAINING_LENGTH}"),
        ("1,0\n0,x\n1,1\n", "line 2: 'x' is not a number"),
        ("1,0\n0,\n1,1\n", "line 2: column 2 is empty"),
        ("i,q\nabout 1,0\n0,1\n1,1\n", "line 2: 'about 1' is not a number"),
        ("1,0\n#DIV/0!,1\n1,1\n", "line 2: '#DIV/0!' is not a number"),
        ("about 1\n1\n-1\n", "line 1: 'about 1' is not a number"),
        ('chip\n""\n1\n-1\n', "line 2: column 1 is empty"),
        ('0.5,"1,250"\n2,3\n', "'1,250'.*thousands"),
        ("512;1.250\n-300;3\n", "'1.250'.*thousands"),
        ("n/a\n1\n-1\n", "line 1: 'n/a' is not a number"),
        ("1,0\n(2),1\n", "line 2: '.2.' is not a number"),
        ("i,q\n1,\n2,\n", "column 2 is empty"),
        ("1,0\nnan,1\n", "sample 1 is"),
        ("5,2,3\n4,5,6\n7,8,9\n", "3 columns"),
        ("0.5,2,3,4\n", "may or may not be"),
        ("magnitude,phase\n1,0\n1,90\n", "magnitude and phase"),
        (b"\x01\x00\x00\x02\x03", "not text"),
        (b"1,0\n" * 300_000, "over the limit"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_could_be_misread_is_refused(tmp_path, content, message):
    with pytest.raises(FxmodelError, match=message):
        read(tmp_path, content)


@given(
    st.lists(st.complex_numbers(max_magnitude=1e6), min_size=2, max_size=6),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")]),
)
def test_any_samples_come_back_exactly(samples, style):
    separator, point = style
    rows = (separator.join(f"{x!r}".replace(".", point) for x in (s.real, s.imag)) for s in samples)
    with TemporaryDirectory() as folder:
        assert read(folder, f"i{separator}q\n" + "\n".join(rows)) == samples


@given(st.text('0123456789.,;+-eij()" \t\nq', max_size=30))
def test_any_text_gives_finite_samples_or_a_clear_error(text):
    with TemporaryDirectory() as folder:
        try:
            assert np.isfinite(read(folder, text)).all()
        except FxmodelError as error:
            assert "training.csv" in str(error)

from pathlib import Path

import numpy as np
import pytest

from fxmodel import FxmodelError
from tests.sample_files import CODES, samples_of

pytestmark = pytest.mark.usefixtures("cli")  # runs each test in its own folder

WORDS = (CODES[:600] * 16 + [3, 1]).astype(int)  # of a 12-bit ADC
EXPECTED = WORDS @ [1, 1j]
ILA = "Sample in Buffer,Sample in Window,TRIGGER,"
PROBES = "top/adc_q[11:0],top/adc_i[11:0]\n"


def rows(pattern, words=WORDS):
    """In the pattern, I and Q are i and q as words without a sign."""
    return "".join(
        pattern.format(n=n, t=n / 8e6, i=i, q=q, I=i & 0xFFF, Q=q & 0xFFF) + "\n"
        for n, (i, q) in enumerate(words.tolist())
    )


def signaltap(with_buses):
    def bus(name):
        return [f"{name}[11..0]"] * with_buses + [f"{name}[{n}]" for n in range(11, -1, -1)]

    def cells(word):
        return [f"{word & 0xFFF:03X}h"] * with_buses + list(f"{word & 0xFFF:012b}")

    buses = bus("rx:inst|i_out"), bus("rx:inst|q_out")
    groups = [[f"{each[0]} =", *each[1:], " hexadecimal"] for each in buses if with_buses]
    unknown = (["XXXh"] * with_buses + ["X"] * 12) * 2
    table = [["Groups:"], *groups, [], ["Data:"], ["time unit: ns", *buses[0], *buses[1], ""]]
    samples = [unknown, *(cells(i) + cells(q) for i, q in WORDS.tolist()), unknown]
    table += [[str(n), *row, ""] for n, row in enumerate(samples)]
    return "\n".join(", ".join(row) for row in table)


def codes_of(text, given=None, warning=None):
    """Scaled to the first sample, since a file need not say how wide its words are."""
    Path("x.csv").write_text(text, encoding="utf-8")
    samples = samples_of("x.csv", given, warning=warning)
    return samples * 2.0 ** np.round(np.log2(abs(EXPECTED[0] / samples[0])))


EXPORTS = {
    "bare": rows("{i},{q}"),
    "spaces": rows("  {i:.6e} {q:.6e}"),
    "decimal commas": "t;I;Q\n" + rows("{t:.9f};{i}.0;{q}.0").replace(".", ","),
    "index": rows("{n},{i},{q}"),
    "pandas": ",0,1\n" + rows("{n},{i},{q}"),
    "header in a comment": "# q i\n" + rows("{q} {i}"),
    "complex": rows("{i}{q:+}i"),
    "oscilloscope": "Model,DSO\nInterval,1.25e-7\n\nTime,CH1,CH2\ns,V,V\n" + rows("{t},{i},{q}"),
    "unsigned two's complement": rows("{I},{Q}"),
    "offset binary": rows("{i},{q}", WORDS + 2048),
    "bare hexadecimal": rows("{I:03x} {Q:03x}"),
    "names that pass for hexadecimal": "adc0,adc1\n" + rows("{I:03x},{Q:03x}"),
    "0x": "idata,qdata\n" + rows("0x{I:04X},0x{Q:04X}"),
    "ILA hex": ILA
    + PROBES
    + "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX\n"
    + rows("{n},{n},0,{Q:03x},{I:03x}"),
    "ILA mixed": ILA
    + PROBES
    + "Radix - UNSIGNED,UNSIGNED,UNSIGNED,SIGNED,HEX\n"
    + rows("{n},{n},0,{q},{I:03x}"),
    "ILA with no radix": ILA + PROBES + rows("{n},{n},0,{Q:012b},{I:012b}"),
    "valid": "rx_i,rx_q,rx_valid,tx_valid\n" + rows("{i},{q},1,0\n999,x,0,1"),
    "valid and ready": "s_re,s_im,s_tvalid,s_tready\n" + rows("9,9,1,0\n{i},{q},1,1\n9,9,0,1"),
    "SignalTap": signaltap(True),
    "SignalTap bits": signaltap(False),
}


@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
def test_as_tools_export_it(text):
    assert np.array_equal(codes_of(text), EXPECTED)


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("a_i,a_q,b_i,b_q\n" + rows("{q},{i},{i},{q}"), "csv:b_i,b_q"),
        (rows("{q},7,{i},{q}"), "csv:3,1"),
        (
            ILA + "u/tdata[31:0]\n" + rows("{n},{n},0,0{Q:03x}0{I:03x}"),
            "csv:tdata[11:0],tdata[27:16]",
        ),
        ("i,q,en\n" + rows("{i},{q},1\n5,5,0"), "csv:i,q,en"),
        ("i,q,valid\n" + rows("{i},{q},0"), "csv:i,q,all"),
    ],
    ids=lambda value: value[:12],
)
def test_format_names_the_columns(text, given):
    assert np.array_equal(codes_of(text, given), EXPECTED)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (rows("{i},{q}\n{i},{q}\n{i},{q}"), "fills 3 rows"),
        (rows("{i},{q}") + "17", "Line 601, the last, is cut short"),
        ("index,i,q\n" + rows("{n},{i},{q}") + "Total,913,-44", "Line 602, 'Total', is left out"),
        (rows("{i},{q}\nX,X"), "599 row(s) among the samples hold X"),
        (
            "n,i,q\n" + rows("{n},{i},{q}", WORDS[:300]) + rows("{n},{i},{q}", WORDS[300:]),
            "line 302",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_rows_that_are_left_out_or_missing_are_named(text, warning):
    assert np.array_equal(codes_of(text, warning=warning), EXPECTED)


def test_the_width_in_a_name_gives_the_rails():
    text = ILA + PROBES + rows("{n},{n},0,{Q:03x},{I:03x}", np.r_[WORDS, [[2047, 0]]])
    assert codes_of(text, warning="1 samples")[-1] == 2047


def test_words_that_fill_their_range_need_their_coding_given():
    Path("x.csv").write_text(rows("{I},{Q}", np.random.default_rng(0).integers(0, 4096, (600, 2))))
    with pytest.raises(FxmodelError, match="csv:signed or csv:offset"):
        samples_of("x.csv")
    assert np.array_equal(codes_of(rows("{I},{Q}"), "csv:signed"), EXPECTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("i,q\n", "no rows"),
        (rows("{i}"), "real-only"),
        (rows("{t},{i}"), "real-only"),
        (rows("{i},{q},{i}"), "which columns"),
        (rows("0,{I},0,{Q}"), "which columns"),  # decimal commas between commas
        ("a_i,a_q,b_i,b_q\n" + rows("{q},{i},{i},{q}"), "1 a_i, 2 a_q, 3 b_i, 4 b_q"),
        (rows("{i:,};{q:,}", 3 * WORDS), "thousands"),
        ("mag,phase\n" + rows("{I},{q}"), "magnitude and phase"),
        ("i,q,a_valid,b_valid\n" + rows("{i},{q},1,0"), "several valid flags"),
        ("i,q,valid\n" + rows("{i},{q},0"), "no row has valid at 1"),
        (rows("{i},{q}") + "1a,2\n3,4\n", "line 601: '1a' is not a number"),
        (rows("{i},{q}") + "1,\n3,4\n", "line 601: a value is missing"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_ambiguous_is_refused(text, message):
    with pytest.raises(FxmodelError, match=message):
        codes_of(text)

import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import scldpc

HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda h: h.astype(bool),
        lambda h: h.astype(np.float16),
        lambda h: h.astype(">i4"),
        lambda h: np.repeat(h, 2, axis=1)[:, ::2],
        scipy.sparse.csc_matrix,
        scipy.sparse.coo_array,
        scipy.sparse.lil_array,
    ],
)
def test_a_matrix_in_any_form_is_the_same_code(form):
    code = scldpc.Code(form(HAMMING))
    assert (code.n, code.k) == (7, 4)
    assert (code.H.toarray() == HAMMING).all()


def test_names_paths_and_keys_give_the_same_matrix(command):
    named = scldpc.Code("tanner-155-64")
    Path("in").mkdir()
    command("export tanner-155-64 in/h.alist")
    Path("in/c.toml").write_text("[code]\nfile = 'h.alist'")
    shifts = np.array([[a * b % 31 for a in (1, 2, 4, 8, 16)] for b in (1, 5, 25)])
    for code in [
        scldpc.Code("in/h.alist"),
        scldpc.Code(Path("in/c.toml")),
        scldpc.Code({"name": "tanner-155-64"}),
        scldpc.Code(shifts=shifts, circulant=np.int8(31)),
        scldpc.Code(shifts, circulant=31),
        pickle.loads(pickle.dumps(scldpc.Code(named.H))),
    ]:
        assert (code.H != named.H).nnz == 0
    assert named.info()["girth"] == 8


def test_codewords_satisfy_h_and_hold_their_data():
    code = scldpc.Code("5g-nr-400-200")
    bits = np.random.default_rng(1).integers(0, 2, (3, 50, code.k))
    whole = code.encode(bits, with_punctured=True)
    assert not (code.H.astype(int) @ whole.reshape(-1, code.n).T % 2).any()
    assert (whole[..., code.information] == bits).all()
    assert (code.encode(bits.astype(float)) == whole[..., code.sent]).all()
    assert code.encode(bits[0, 0]).shape == (400,)
    assert code.encode(np.zeros((0, code.k))).shape == (0, 400)


@pytest.mark.parametrize(
    ("call", "kind", "phrase"),
    [
        (lambda: scldpc.Code("tanner-155-46"), ValueError, "did you mean `tanner-155-64`"),
        (lambda: scldpc.Code("tanner-155-64", circulent=7), ValueError, "`circulant`"),
        (lambda: scldpc.Code(HAMMING[0]), ValueError, "checks, length"),
        (lambda: scldpc.Code(HAMMING * 1j), TypeError, "real numbers"),
        (lambda: scldpc.Code(HAMMING * np.nan), ValueError, "^H"),
        (lambda: scldpc.Code(HAMMING * 2), ValueError, "^H"),
        (lambda: scldpc.Code(protograph=[[3, 3]], circulant={7}), TypeError, "`circulant`"),
        (lambda: scldpc.Code(), ValueError, "incomplete"),
        (lambda: scldpc.Code(HAMMING).encode([[0, 1, 0]]), ValueError, r"\(frames, 4\)"),
        (lambda: scldpc.Code(HAMMING).encode([0, 1, 0, -1]), ValueError, "0 and 1"),
    ],
)
def test_bad_input_names_its_remedy(call, kind, phrase):
    with pytest.raises(kind, match=phrase):
        call()


def test_a_doubtful_matrix_warns_at_the_callers_line():
    with pytest.warns(scldpc.ConfigWarning) as caught:
        scldpc.Code(np.hstack([HAMMING, np.zeros((3, 1))]))
    assert caught[0].filename == __file__

"""Hypothesis strategies for the tests of file readers."""

from hypothesis import strategies as st

_INSERTIONS = st.binary(max_size=4) | st.sampled_from(
    [b'"', b";", b",", b"\n", b":", b"=", b"-", b"0", b"9999", b"[", b"{", b"<", b"null", b"1e999"]
)


@st.composite
def damaged(draw, sample):
    """A good file with a few stretches replaced: random bytes rarely get past the header."""
    data = bytearray(sample)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 8))] = draw(_INSERTIONS)
    return bytes(data)

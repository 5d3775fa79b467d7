from itertools import pairwise

from hypothesis import strategies as st


def cut(stream, data):
    """`stream` in chunks of hypothesis's choosing."""
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)), max_size=30)))
    return [stream[start:end] for start, end in pairwise([0, *cuts, len(stream)])]

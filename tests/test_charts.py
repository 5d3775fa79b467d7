import math

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from napterm import charts


def test_bars_rise_by_eighths_and_leave_gaps_empty():
    assert charts.bars([0, None, 0.5, 1, 9], 5, 1, 0, 1) == ["▁ ▅██"]
    assert charts.bars([0, 0.5, 1], 3, 2, 0, 1) == [" ▁█", "▁██"]


def test_a_line_is_joined_but_not_across_a_gap():
    assert charts.line([0, 1], 1, 1, 0, 1) == ["⡸"]
    assert charts.line([0, 0, None, None, 1, 1], 3, 1, 0, 1) == ["⣀ ⠉"]


def test_a_squeezed_trace_keeps_its_peaks():
    spans = [(0.0, 0.0)] * 99 + [(0.0, 1.0)]
    assert charts.trace(spans, 2, 1, 0, 1) == ["⣀⣸"]


def test_scatter_counts_from_the_bottom_left():
    assert charts.scatter([(0, 0), (1, 1), (math.nan, 0)], 2, 2, (0, 1), (0, 1)) == [" ⠈", "⡀ "]


def test_resampling_bridging_and_bounds():
    assert charts.resample([1, 3, None, math.nan], 2) == [2, None]
    assert charts.resample([1, 2], 4) == [1, 1, 2, 2]
    assert charts.bridged([None, 1, None, 3, None, None, 0], 1) == [None, 1, 2, 3, None, None, 0]
    assert charts.bounds([60, None, 62], at_least=10) == (56, 66)


@given(
    st.lists(st.none() | st.floats(width=32), max_size=50), st.integers(0, 30), st.integers(0, 5)
)
def test_any_series_fills_exactly_its_room(values, width, height):
    for draw in (charts.bars, charts.line):
        rows = draw(values, width, height, *charts.bounds(values))
        assert [len(row) for row in rows] == [width] * height


def test_ascii_fills_the_same_cells():
    text = "╭─ α ±40 µV ▁▅█ ⣀⠉ Zoë 睡眠 ●…"
    assert charts.to_ascii(text) == "+- a +40 uV _:# _' Zoe ???? *~"
    assert len(charts.to_ascii(text)) == cell_len(text)

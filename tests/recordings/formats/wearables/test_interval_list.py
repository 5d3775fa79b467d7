import pytest


def test_two_unnamed_columns_are_read_only_if_one_sums_the_other(read, refusal):
    (block,) = read("0.8\t0.8\n1.7\t0.9\n2.7\t1.0\n3.5\t0.8\n").blocks
    assert block.rr_ms.tolist() == [800, 900, 1000, 800]
    for step in (1, 5, 30):
        assert "line 1" in refusal("".join(f"{i * step},{60 + i % 3}\n" for i in range(400)))


@pytest.mark.parametrize(
    "numbers",
    [[60, 61, 62] * 10, [800 * i / 1000 for i in range(1, 30)], range(300, 2400, 50), [0] * 30],
)
def test_other_lists_of_numbers_are_not_beats(refusal, numbers):
    assert "beat intervals" in refusal("".join(f"{number}\n" for number in numbers))

import pytest

from tests.protocols.athena_packets import capture
from tests.recordings.formats.test_edf import edf, signal


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (edf(signal("Fp1")), "EDF or BDF"),
        ("".join(capture(1)).encode(), "Muse S Athena capture"),
        ("nap_time_s,bpm,source\n1,60,file:blocker.csv\n", "exported nap's table"),
        ("Nap time\nPhone timestamp;HR [bpm]\n13:00:00;60\n", "Polar table"),
        ("duration,offline\n800,false\n", "Polar table"),
        ("My nap\n800\n810\n", "list of beat intervals"),
        ("800\n810\n820\ntime_s,bpm\n1,60\n", "table"),
        ("time_s,bpm,note\n1,60,nap time\n", "table"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_each_file_goes_to_its_own_reader(read, content, name):
    assert read(content).format == name


def test_a_table_in_another_format_far_below_is_not_mixed_in(refusal):
    text = "time_s,bpm\n" + "".join(f"{i},60\n" for i in range(300)) + "nap_time_s,rr_ms\n1,800\n"
    assert "line 302: a table with other columns" in refusal(text)

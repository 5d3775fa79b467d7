import pytest

from napterm.config import Config, load_config
from napterm.config_edit import save_settings


def load(home, text, encoding="utf-8"):
    (home / "config.toml").write_text(text, encoding)
    return load_config()


def test_no_file_is_needed():
    assert load_config() == Config()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_setting_is_read(home, encoding):
    text = """
        [alarm]
        command = ["lamp", "on"]
        sound = "Vögel.wav"
        device = "plughw:1,0"
        snooze_min = 9
        [storage]
        raw_eeg_days = 0
    """
    assert load(home, text, encoding) == Config(("lamp", "on"), "Vögel.wav", "plughw:1,0", 9, 0)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ('command = "lamp on"', "alarm.command is ignored. It must be a list"),
        ("snooze_min = 0", "alarm.snooze_min is ignored"),
        ("volume = 11", "no setting alarm.volume"),
    ],
)
def test_a_mistake_costs_one_setting(home, line, warning):
    config = load(home, f'[alarm]\ndevice = "usb"\n{line}\n')
    assert config.device == "usb"
    assert warning in config.warnings[0]


def test_broken_toml_is_ignored_with_its_line_named(home):
    (warning,) = load(home, "[alarm]\nsound = birds.wav\n").warnings
    assert "line 2" in warning


def test_two_editors_may_have_mixed_their_encodings_and_line_ends(home):
    mixed = b'# R\xe9veil \x81\r[alarm]\r\nsound = "V\xc3\xb6gel.wav"\nsnooze_min = 9 # \xe9\x1a'
    (home / "config.toml").write_bytes(mixed)
    assert load_config() == Config(sound="Vögel.wav", snooze_min=9)


@pytest.mark.parametrize(
    ("comment", "encoding", "written"),
    [
        ("Réveil", "cp1252", "cp1252"),
        ("Будильник", "cp1251", "cp1251"),
        ("起床", "utf-16", "utf-8"),
    ],
)
def test_saving_a_setting_loses_nothing(home, comment, encoding, written):
    text = f"# {comment}\r\n[alarm]\r\nsnooze_min = 9\r\n"
    (home / "config.toml").write_bytes(text.encode(encoding))
    save_settings("alarm", {"device": "Küche"})
    saved = (home / "config.toml").read_bytes()
    assert saved == text.encode(written) + 'device = "Küche"\r\n'.encode()
    assert load_config() == Config(device="Küche", snooze_min=9)

import pytest

from napterm.config import Config, load_config


def load(home, text, encoding="utf-8"):
    (home / "config.toml").write_text(text, encoding)
    return load_config()


def test_no_file_is_needed():
    assert load_config() == Config()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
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

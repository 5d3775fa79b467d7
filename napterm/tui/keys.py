"""Every key of every screen. The footer, the help and the command palette are made from this.

A binding's description is its word in the footer, and its tooltip is its line in the help and the
palette. The footer shows as many as fit, first come first. A screen's `check_action` hides those
that do not apply at the moment.
"""

from textual.binding import Binding, BindingType


def _key(keys: str, action: str, word: str, sentence: str, *, show: bool = True) -> Binding:
    return Binding(keys, action, word, show=show, tooltip=sentence)


_HELP = _key("question_mark", "app.help", "help", "Show the keys")
_QUIT = _key("q", "app.quit", "quit", "Quit; a nap goes on")
# Whoever presses s may then lie down without looking. So it starts a nap wherever none is running.
_START = _key("s", "app.start", "start", "Start a nap", show=False)
_COMMON = [
    _QUIT,
    _key("colon,ctrl+p", "app.command_palette", "commands", "Search the commands"),
    _HELP,
]
_EVERYWHERE = [_START, *_COMMON]
_BACK = _key("escape", "dismiss", "back", "Go back")
_TAP = _key("space", "app.tap", "tap", "Tap, or answer a tone")
_SHORT_MOVES = [
    _key("j,down", "move(1)", "down", "Down a line; also the arrow", show=False),
    _key("k,up", "move(-1)", "up", "Up a line; also the arrow", show=False),
    _key("g,home", "jump(-1)", "top", "To the top", show=False),
    _key("G,end", "jump(1)", "end", "To the end", show=False),
]
_MOVES = [
    _key("space,pagedown", "turn(1)", "more", "Down a screenful"),
    _key("u,pageup", "turn(-1)", "page up", "Up a screenful", show=False),
    *_SHORT_MOVES,
]
_RATING = [
    _key("a", "verdict('accurate')", "accurate", "It found my sleep", show=False),
    _key("e", "verdict('too_early')", "too early", "I was still awake", show=False),
    _key("m", "verdict('missed')", "missed", "I slept before it noticed", show=False),
    _key("left,h", "nudge(-1)", "sooner", "I fell asleep sooner; also h", show=False),
    _key("right,l", "nudge(1)", "later", "I fell asleep later; also l", show=False),
    _key("down,shift+left,H,j", "stride(-1)", "much sooner", "Much sooner; also H", show=False),
    _key("up,shift+right,L,k", "stride(1)", "much later", "Much later; also L", show=False),
    _key("w", "onset", "when", "Type when I fell asleep", show=False),
    _key("x", "unmark", "clear", "Clear when I fell asleep", show=False),
    *(
        _key(str(n), f"refreshed({n})", f"{n} of 5", f"How refreshed: {n} of 5", show=False)
        for n in range(1, 6)
    ),
]

_KEYS: dict[str, list[Binding]] = {
    "main": [
        _key("s,enter", "app.start", "start", "Start a nap"),
        _TAP,
        _key("u", "up", "I'm up", "I'm up: end it, keep sleep"),
        _key("a", "awake", "still awake", "Still awake: count again"),
        _key("enter", "app.stop", "dismiss", "Dismiss a snoozed alarm"),
        _key("c", "cancel", "cancel", "Cancel the nap; asks first"),
        _key("n", "app.night", "night", "Dim to the night view"),
        _key("v", "details", "details", "Details and live charts"),
        _key("1", "length(10)", "10 min", "Choose 10 minutes", show=False),
        _key("2", "length(20)", "20 min", "Choose 20 minutes", show=False),
        _key("3", "length(30)", "30 min", "Choose 30 minutes", show=False),
        _key("9", "length(90)", "90 min", "Choose 90 minutes", show=False),
        _key("0,4,5,6,7,8", "explain_digits", "type", "Or type minutes: 15, 45, 05", show=False),
        _key("plus,equals_sign,up", "lengthen(1)", "longer", "A minute longer", show=False),
        _key("minus,down", "lengthen(-1)", "shorter", "A minute shorter", show=False),
        _key("d", "devices", "devices", "Connect and check sensors"),
        _key("o", "options", "options", "Wake-by time and more"),
        _key("h", "history", "history", "Past naps and statistics"),
        _key("p", "profiles", "profiles", "Who is napping"),
        _key("t", "app.next_theme", "theme", "Change to the next theme"),
        *_COMMON,
    ],
    "options": [
        _key("enter", "change", "change", "Change the marked option"),
        _key("s", "app.start", "start", "Start the nap"),
        _key("k", "keep", "save", "Save these for later naps"),
        _key("m", "change('length')", "length", "Type the minutes of sleep", show=False),
        _key("l", "change('limit')", "limit", "Set the most minutes in all", show=False),
        _key("b", "change('by')", "wake by", "Set a time to be woken by", show=False),
        _key("d", "change('detector')", "detector", "Change how sleep is found", show=False),
        _key("w", "change('smart_wake')", "smart wake", "Switch smart wake", show=False),
        _key("e", "change('wake_window')", "wake window", "Set the wake window", show=False),
        _key("t", "change('tap_mode')", "tap mode", "Switch tap mode", show=False),
        _key("c", "change('check_ins')", "check-ins", "Switch check-ins", show=False),
        _key("h", "change('hold')", "hold", "Switch holding the button", show=False),
        _BACK,
        *_COMMON,
    ],
    "devices": [
        _key("enter", "connect", "connect", "Connect the marked device"),
        _key("p", "calibrate", "posture", "Teach it your postures"),
        _BACK,
        _key("r", "scan", "rescan", "Search for devices again"),
        _key("f", "forget", "forget", "Disconnect and forget it"),
        _key("a", "address", "address", "Type a device's address"),
        *_EVERYWHERE,
    ],
    "calibrate": [
        _key("enter", "next", "go on", "Go on"),
        _BACK,
        _START,
        _HELP,
    ],
    "details": [_key("escape,v", "dismiss", "back", "Go back"), _TAP, *_EVERYWHERE],
    "night": [_TAP],
    "alarm": [
        _key("enter", "app.stop", "dismiss", "Dismiss the alarm"),
        _key("s", "snooze", "snooze", "Snooze"),
        _key("u", "up", "I'm up", "I'm up: do not ring again"),
        _QUIT,
    ],
    "rating": [
        _TAP,
        _key("enter,escape", "dismiss", "done", "Back to the dashboard"),
        _key("escape", "skip", "skip", "Do not rate this nap"),
        *_RATING,
        *_EVERYWHERE,
    ],
    "confirm": [
        _key("y", "agree", "yes", "Yes"),
        _key("n,escape", "dismiss", "no", "No"),
    ],
    "question": [
        _key("enter", "accept", "accept", "Accept"),
        _BACK,
    ],
    "palette": [
        _key("enter", "run", "run", "Run the marked command"),
        _key("up", "move(-1)", "up", "Mark the one above", show=False),
        _key("down", "move(1)", "down", "Mark the one below", show=False),
        _BACK,
    ],
    "help": [_key("escape,question_mark,q,enter", "dismiss", "back", "Go back"), _START],
    # The screens of past naps and of profiles.
    "history": [
        _key("enter", "report", "report", "Show the marked nap in detail"),
        _BACK,
        _key("t", "statistics", "stats", "Statistics and trends"),
        _key("r", "rate", "rate", "Rate it, or correct its rating"),
        _key("x", "delete", "delete", "Delete it; asks first"),
        *_MOVES,
        *_EVERYWHERE,
    ],
    "statistics": [_BACK, *_MOVES, *_EVERYWHERE],
    "report": [
        _BACK,
        _key("r", "rate", "rate", "Rate it, or correct its rating"),
        *_MOVES,
        *_EVERYWHERE,
    ],
    "past_rating": [
        _key("enter,escape", "dismiss", "done", "Go back"),
        _key("u", "undo", "undo", "Take the whole rating back"),
        *_RATING,
        _key("n", "note", "note", "Write a note", show=False),
        *_EVERYWHERE,
    ],
    "profiles": [
        _key("enter", "switch", "use", "Nap as the marked person"),
        _key("e,enter", "edit", "edit", "Change their name or settings"),
        _BACK,
        _key("a", "add", "add", "Add a person"),
        _key("r", "reset", "reset", "Forget what was learned; asks"),
        _key("x", "delete", "delete", "Delete with the naps; asks"),
        *_SHORT_MOVES,
        *_EVERYWHERE,
    ],
    "edit_profile": [
        _key("enter", "change", "change", "Change the marked setting"),
        _BACK,
        _key("d", "default", "default", "Put it back to its default"),
        *_SHORT_MOVES,
        *_EVERYWHERE,
    ],
}

_LABELS = {
    "0": "0-9",
    "question_mark": "?",
    "colon": ":",
    "plus": "+",
    "minus": "-",
    "escape": "esc",
}


def bindings_for(screen: str) -> list[BindingType]:
    return list(_KEYS[screen])


def label(binding: Binding) -> str:
    """A binding's first key, as it is shown to the user."""
    first = binding.key.split(",")[0]
    return _LABELS.get(first, first)

"""What several detectors tell the user in the same words."""

SAID_AWAKE = "you said that you are awake"
STILLNESS_WAIVED = "no accelerometer: stillness is waived"
OFF_THE_SKIN = "The heart sensor is off the skin. Moisten it and wear it snugly."
FROZEN = "The heart sensor only repeats one value. Take it off and put it on again."
FROM_THE_WEEK = "your last 7 days"

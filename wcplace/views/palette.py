"""Okabe and Ito's colours, which colour-blind readers can tell apart, and the mark for each role.

Shapes and line styles repeat whatever a colour says.
"""

from wcplace.views.words import Role

SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
BLUE, ORANGE, GREEN, PURPLE, _, VERMILION = SERIES
GREY, INK = "#8A8A8A", "#1A1A1A"

MARKS = {
    Role.CYCLE: ("square", VERMILION),
    Role.STAR: ("triangle", ORANGE),
    Role.BRANCH: ("triangle", ORANGE),
    Role.COVER: ("triangle", ORANGE),
    Role.TRAFFIC: ("diamond", VERMILION),
    Role.WAVELENGTHS: ("diamond", VERMILION),
    Role.DISTANCE: ("circle", PURPLE),
    Role.GIVEN: ("cross", GREEN),
    Role.UNKNOWN: ("diamond", VERMILION),
}

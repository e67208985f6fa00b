# ruff: noqa: E501 (tables of spellings)
import csv
import math
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from autograder import AnswerError, parse_answer
from autograder.answers.points import parse_centre, parse_polygon

REFERENCE = Path(__file__).parents[2] / "reference" / "answers.csv"
ROWS = list(csv.DictReader(REFERENCE.read_text(encoding="utf-8").splitlines()))
seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: ascii(row["typed"]))
def test_reference_answers(row):
    if row["value"].startswith("error"):
        with pytest.raises(AnswerError):
            parse_answer(row["typed"], row["unit"])
    else:
        assert parse_answer(row["typed"], row["unit"]).value == pytest.approx(float(row["value"]), rel=1e-7)


# Spellings are separated by " | ".
SPELLINGS = {
    ("rad/s", -4.8): r"""4.8 radians per second clockwise | 4.8 RAD/S CW | cw 4.8 rad/s | clockwise, 4.8 rad/s.
        CW: 4.8 rad/s | 4.8 rad/s clock wise | 4.8 rad/s (C.W.) | 4.8 rad/s c/w | 4.8 rad/s, clockwise about D
        4.8 rad/s in the clockwise direction | 4.8 rad/s - clockwise | 4.8 rad/s ⟳ | 4.8 cw rad/s | –4.8 rad/s
        - 4.8 rad/s | －４．８ ｒａｄ／ｓ | ω_CD = 4.8 rad/s cw | ω₃ ≈ 4.8 rad·s⁻¹ cw | omega3=4.8rad/s↻ | ≈4.8 rad/s cw
        $\omega_{CD} = 4.8\,\mathrm{rad/s}$ cw | $4.8\ \text{rad s}^{-1}\ \circlearrowright$ | 4.8 rads/sec cw
        4.8 rads-1 cw | 4.8 rad.s-1 cw | 4.8 rad / s cw | 4.8 s^-1 cw | 4.8 1/s cw | about 4.8 rad/s cw | 4·8 rad/s cw
        v/r = 0.384/0.08 = 4.8 rad/s cw | The angular velocity of link 3 is 4.8 rad/s cw | **4.8 rad/s cw**
        “4.8 rad/s cw” | minus 4.8 rad/s | 4.8 [rad/s] cw | 4.8 rad/s [cw] | np.float64(-4.8) rad/s | 4.8 rad/sec. cw
        $-4.8 \frac{rad}{s}$ | 4.8 rad/s clockwise about pin O2 | 4.8 rad/s about cw | 4.8 rad/s c. w. (2 s.f.) | 4.8 rad/s; cw | 4.8 rad s^(-1) cw | ٤٫٨ rad/s cw""",
    ("rad/s", 4.8): """4.8 rad/s acw | 4.8 rad/s A.C.W. | 4.8 rad/s counter clockwise | 4.8 rad/s anti-clockwise
        4.8 rad/s anti clock wise | 4.8 rad/s c.c.w | 4.8 rad/s ↺ | +4.8 rad/s ccw | 4.8 rad/s | 4.8 rad/s anti–clockwise
        4.8 rad/s counterclockwise. | 4.8 rad/s a-clockwise | 4.8 rad/s anti-cw | 4.8 rad/s in an anticlockwise sense""",
    ("rad/s", math.tau): """1 rev/s | 60 RPM | 60 revolutions per minute | 360 deg/s | 360°/s | 1 rps | 60 r/min
        2π rad/s | 2*pi rad/s | 60 revs a minute | 360 degrees per second | 60 rev min^-1 | 60 r.p.m""",
    ("rad/s", -46 * math.pi / 30): """46 min⁻¹ cw | -46 1/min | 46 U/min im Uhrzeigersinn | 46 tr/min sens horaire | 46 giri/min in senso orario
        46 obr/min zgodnie z ruchem wskazówek zegara | 46 об/мин по часовой стрелке | 46 omw/min met de klok mee | 46 varv/min medurs
        46 rpm (4.8 rad/s) cw | 46 rpm = 4.82 rad/s cw | 46 rpm cw, i.e. -4.8 rad/s | 46 rpm cw or 0.77 rev/s | 46 revoluciones por minuto, horario
        46 tours par minute dans le sens des aiguilles d'une montre | 46 rpm en el sentido de las agujas del reloj | 46 rpm (sentido horário)
        1(b) 46 rpm cw | b) ω = 46 rpm cw | ⇒ ω = 46 rpm cw | => 46 rpm cw | Therefore, 46 rpm cw (Ans.) | So ωCD ≈ 46 rpm with the clock ✓
        46 rpm cw (from the velocity diagram) | 46 rpm cw, measured off my polygon | 46 rpm cw to 2 significant figures | 46 rpm (2 s.f.) cw
        (ii) 46 rpm into the page | -46 rpm (i.e. clockwise), as expected | 46 rpm / 4.8 rad/s cw
        46 rpm cw for the rocker | 46 rpm cw (see my sheet) | By measurement, 46 rpm cw | 46 rpm cw relative to the frame""",
    ("rad/s", 2.5): """2,5 rad/s gegen den Uhrzeigersinn | 2,5 rad/s entgegen dem Uhrzeigersinn | 2,5 rad/seg antihorario | 2.5 k rad/s | 2.5 rad/s k̂
        2,5 rad/s sens trigonométrique | 2,5 rad/s dans le sens inverse des aiguilles d'une montre | 2,5 rad/s anti-horário | 2,5 rad/s (antiorario)
        2,5 rad/s en sentido contrario a las agujas del reloj | 2,5 rad/s tegen de klok in | 2,5 рад/с против часовой стрелки | 2,5 rad/s moturs""",
    ("m/s", -2.5): """2,5 m/s nach links | 2,5 m/s vers la gauche | 2,5 m/seg hacia abajo | 2,5 m/s verso il basso | 2,5 м/с влево | -2.5i m/s
        2,5 Meter pro Sekunde von rechts nach links | 2,5 mètres par seconde à gauche | 2.5 m/s top to bottom | 2.5 m/s (2500 mm/s) left | links: 2,5 m/s""",
    ("rad/s", math.pi / 2): "π/2 rad/s | pi/2 rad/s | 3π/6 rad/s | 1.5707963/(2π) rev/s",
    ("rpm", -60): "1 rev/s cw",
    ("m/s", 0.378): r"""0,378 m/s | 37.8 cm/s | 378 millimetres per second | 378 mms^-1 | 378 mm s⁻¹ | 0.378 ms-1
        3.78E-1 m/s | 3.78x10^-1 m/s | 3.78 × 10⁻¹ m/s | 3.78*10**-1 m/s | 3,78·10^-1 m/s | 3.78 x 10^(-1) m/s
        $3.78 \times 10^{-1}\,\text{m/s}$ | v_C/B = 0.378 m/s | |v| = 0.378 m/s | ~0.378 m/s | 0.378 m/s rightwards
        0.378 m/s → | 0.378 m/s upwards | 0.378 m/s vertically up | 0.378 M/S | 0.378 ㎧ | 22.68 m/min | 0.378 mps
        0.378 m/s @ 120 deg | 0.378 m/s ∠120° | 0.378 m/s (120°) | 0.378 m/s at an angle of 30° from the +x axis
        approx. 0.378 m/s | 0.378 m/s relative to B | 0.378 m/s from left to right | 0.378 m/s towards the right""",
    ("m/s", -0.378): """0.378 m/s left | 0.378 m/s ← | ← 0.378 m/s | 0.378 m/s downwards | -0.378 m/s (down)
        0.378 m/s towards the left | 0.378 m/s in the -x direction | 0.378 m/s ⬅️ | 0.378 m/s right to left""",
    ("m/s", 1.2005): "1,200.5 mm/s | 1.200,5 mm/s | 1\u202f200,5\xa0mm/s | 1'200.5 mm/s | 1200,5\u2009mm/s\u200b",
    ("m/s", 10): "36 km/h | 36 kph | 36 km h^-1 | 36 kilometres per hour | 10. m/s | 10^4 mm/s | ten m/s",
    ("m/s", 0.3048): "1 ft/s | 1 foot per second | 12 inches per second | 12 in/sec | 60 ft/min | 12 in./s",
    ("m/s", 0.0381): "1 1/2 in/s | 1½ in/s | 3/2 in/s",
    ("m/s", 0): "0 m/s left | -0 m/s right | zero m/s | 0.0 mm/s",
    ("m/s^2", 117): r"""117 m s^-2 | 117 ms⁻² | 117 ms-2 | 117 metres per second squared | 117 m/sec/sec | 117 m/(s^2)
        117 meters per second per second | 117 m per square second | 117000 mm/s^2 | 117 m/s ^ 2 | 117 m/s². | 117 ㎨
        $117\ \frac{\text{m}}{\text{s}^{2}}$ | 117 m/sec.^2 | 117 m/(s·s) | 117 (m/s)/s | 117∠30° m/s² | 117 m/s2 at 30°""",
    ("rad/s^2", -172): "172 rad/s² cw | α = 172 rad s-2 clockwise | 172 rad/s/s ↻",
    ("N*m", 304): "304 N m | 304 N-m | 304 N.m | 304 nm | 304000 N mm | 304 000 Nmm | 0.304 kNm | 304 newton-metres ccw",
    ("N*m", 1.3558179483): "1 lbf ft | 1 ft-lb | 12 lbf·in | 12 in lbf",
    ("kN", 2.5): "2500 N | 2.5 KN | 2.5 kilonewtons to the right | 0.0025 MN",
    ("W", 1500): "1.5 kW | 1500 watts | 1500 N m/s",
    ("mm", 25.4): "1 in | 2.54 cm | 1 inch",
    ("s", 0.02): "20 ms | 0.02 seconds",
    ("deg", 90): "90° | 90 degrees | 90º | 0.25 rev",
    ("", 1.5): "1.5 | 1,5 | 1.5:1 | 3 : 2 | 1.5 to 1 | 3/2 | ratio = 1.5:1 | time ratio: 1.5 | 150% | 1.5. | 1.5 to 1 d.p.",
    ("1", 6): "6 | six | N = 6 | 6 links | 6 centres | 6 instantaneous centers | 6.0",
}  # fmt: skip
REFUSED = {
    "rad/s": """4.8 rad/s cw ccw | 4.8 rad/s not cw | 4.8 rad/s left | 4.8 rad/s at 30° | +4.8 rad/s cw | 4.8 Hz | 46 h^-1
        7.907/2π rev/s | 7.907/2*pi rev/s | 3 / 2 pi rad/s | 1.2k rpm | 4.8 rad/s -k | -4.8k rad/s ccw | 4.8i rad/s | 4.8 rad/s (48 rpm) | 4.8 rad/s (-46 rpm)
        4.8 rad/s cw (46 rpm ccw) | 4.8 rad/s nicht im Uhrzeigersinn | 4.8 rad/s contrario al horario | 4.8 rad/s (myötä)
        4.8 rad/s cw (or maybe less) | 4.8 rad/s cw (crank turns clockwise) | 4.8 rad/s cw (per second) | 4.8 rad/s opposite to cw
        4.8 rad | 4.8 rad/s^2 | 4.8 cw | cw | rad/s | 4.8 rad/s cw or ccw | ±4.8 rad/s | --4.8 rad/s | -ω = 4.8 rad/s
        cw,48 rad/s | c.w.48 rad/s | 4.8 r/s | not clockwise: 4.8 rad/s | 4.8 rad/s anti | 4.8 rad/s counter | 4.8 rad/s -
        4.8 rad/s a cw | 4.8 rad/s cw? | 2ω = 4.8 rad/s""",
    "m/s": """12,345 mm/s | 1,20,00 mm/s | 4k m/s | 4 m/s (4 mm/s) | 4 m/s or 5000 mm/s | 4 m/s von links | 1.2.3 m/s | 4, 8 m/s | 4 8 m/s | 0 378 m/s | 4-5 m/s | 4 to 5 m/s | 2^3 m/s | 2³ m/s
        4 ± 1 m/s | 4 m/s 5 m/s | v = 4 m/s or v = 5 m/s | about 4 m/s or v = 5 m/s | 1e999 m/s | 1e-999 m/s | 1e308 km/s
        inf m/s | 4 m/s cw | 4 m/s left right | 4 m/s up and left | 4 m/s ↗ | 4 m/s left at 30° | -4 m/s at 30° | > 4 m/s
        4 m/s towards A | 4 m/s from the left | 4 m/s at 2.1 | 4 ms | 4 m/s2 | 4 m/s 2 | 4 furlongs/s | 4 m/s at 30° at 40°
        3.8 x 102 m/s | 4₂ m/s | 4① m/s | 1/0 m/s | 0x10 m/s | __import__('os') | 4 m/s 30° below the horizontal
        left slider = 4 m/s | (1+2j) m/s | v != 4 m/s | 4 m/s at 30° from the y axis | 4 m/s at 30° to the +y axis | $1{2}$ m/s | approx.38 m/s""",
    "": "1.5 m | 1.5 cw | 1:0 | 4 to 5 | 1:2:3 | ratio 3:2 | 1,500 | 1 2",
}  # fmt: skip


def each(spellings):
    return [text for line in spellings.split("\n") for text in line.strip().split(" | ")]


@pytest.mark.parametrize(("unit", "value"), SPELLINGS)
def test_spellings(unit, value):
    read = {}
    for text in each(SPELLINGS[unit, value]):
        try:
            read[text] = parse_answer(text, unit).value
        except AnswerError as error:
            read[text] = str(error)
    assert {text: got for text, got in read.items() if got != pytest.approx(value)} == {}


@pytest.mark.parametrize("unit", REFUSED)
def test_doubtful_text_is_refused(unit):
    read = {}
    for text in each(REFUSED[unit]):
        try:
            read[text] = parse_answer(text, unit).value
        except AnswerError as error:
            assert str(error).endswith(".")
    assert read == {}


def test_latex_in_an_ordinary_python_string():
    assert parse_answer("v \approx 3.8 \times 10^{-1} \text{ m/s}", "m/s").value == pytest.approx(0.38)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("1,200 mm/s", "m/s", "1.200 or 1200"),
        ("4.8", "rad/s", "no unit"),
        ("4.8 m/s", "rad/s", "asks for an angular velocity"),
        ("4 or 5 m/s", "m/s", "more than one number"),
        ("4.8-5.0 rad/s", "rad/s", "more than one number"),
        ("0.38 m/s up and to the left", "m/s", "give an angle"),
        ("0.38 m/s%", "m/s", "'%' is not a unit"),
        ("1" * 10**6, "m/s", "longer than 200"),
    ],
    ids=range(8),
)
def test_messages_name_the_cause(text, unit, words):
    with pytest.raises(AnswerError, match=words):
        parse_answer(text, unit)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("at 120°", 120), ("at -30", 330), ("at 30° cw from +x", 330), ("at 1 rad", 57.29578)],
)
def test_directions(text, degrees):
    assert math.degrees(parse_answer(f"2 m/s {text}", "m/s").direction) == pytest.approx(degrees)


@seeded
@given(
    size=st.floats(1e-6, 1e9),
    style=st.sampled_from(["{!r}", "{:.9e}", "{:,.12f}", "{:_.12f}", "{:.9E}"]),
    comma=st.booleans(),
    unit=st.sampled_from(
        [("rad/s", 1), ("rpm", math.pi / 30), ("deg s⁻¹", math.pi / 180), ("rev/s", math.tau)]
    ),
    sense=st.sampled_from(
        [("", 1), ("cw", -1), ("(anticlockwise)", 1), ("↻", -1), ("Counter-Clockwise.", 1)]
    ),
    name=st.sampled_from(["", "ω = ", "omega_3=", "≈ "]),
    space=st.sampled_from([" ", "\xa0", "\u2009", "  "]),
)
def test_a_written_value_reads_back(size, style, comma, unit, sense, name, space):
    digits = style.format(size)
    if comma and "e" in style.lower():
        digits = digits.replace(".", ",")
    text = f"{name}{digits}{space}{unit[0]}{space}{sense[0]}"
    assert parse_answer(text, "rad/s").value == pytest.approx(size * unit[1] * sense[1], rel=1e-6)


PIECES = [
    *"0123456789.,-+^*/()=:; °²½eE$\\{}'ſİ",
    "m",
    "s",
    "rad",
    "mm",
    " at ",
    "cw",
    "left",
    "b",
    "x",
    "y",
    "10",
    "∞",
]


@settings(seeded, max_examples=1000)
@given(st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=16).map("".join))
def test_any_text_is_read_or_refused(text):
    for read in (
        lambda: parse_answer(text, "m/s").value,
        lambda: parse_answer(text, "").value,
        lambda: abs(parse_centre(text, "mm").point or 0),
        lambda: abs(parse_polygon(f"b = {text}", "m/s")["b"].point),
    ):
        try:
            assert math.isfinite(read())
        except AnswerError as error:
            assert str(error)


@seeded
@given(
    st.integers(1, 99),
    st.integers(1, 99),
    st.sampled_from([" ", " or ", ", ", " - ", "; ", " m/s ", " and "]),
)
def test_two_values_never_read_as_one(first, second, between):
    with pytest.raises(AnswerError):
        parse_answer(f"{first}{between}{second} m/s", "m/s")


def test_centres():
    for (
        text
    ) in each("""(120, -45) mm | (120,-45)mm | (12 cm, −4.5 cm) | I13 = (0,12; -0,045) m | [120, -45] mm.
        x = 120 mm, y = -45 mm | 120, -45 mm | (120 -45) mm | 120 mm right, 45 mm down | (0,12, -0,045) m
        I₁₃ is at (120, -45) mm | 128.16 mm at -20.556° | (120, -45 mm) | I13: x=120, y=-45 mm | 13 = (120, -45) mm"""):
        place = parse_centre(text, "mm")
        assert place.point == pytest.approx(120 - 45j, abs=0.01) and place.has_unit, text
    for text in each(
        "infinity at 90° | at infinity, vertically | ∞ (90 deg) | I14 = inf along the line at 90°"
    ):
        place = parse_centre(text, "mm")
        assert (place.point, place.direction) == (None, pytest.approx(math.pi / 2)), text
    assert not parse_centre("(120, -45)", "mm").has_unit
    for text in each("""120 mm | (1, 2, 3) mm | (1,200, 45) mm | (1,2,3,4) mm | (120, -45) m/s | (1 mm, 2) | (1e300, 1) m
        infinity square to AB | (1 mm up, 2 mm up) | (130 mm, 20°) or so | at B"""):
        with pytest.raises(AnswerError):
            parse_centre(text, "mm")


def test_polygons():
    for text in (
        "b = (0.25, -0.43) m/s; c = 0.38 m/s at 180°",
        "B′=(250,-430) mm/s, c′: 0.38 m/s, left.",
        "b' = (0,25; -0,43) m/s\nc' = (-0,38; 0) m/s\n",
        "b(0.25, -0.43) m/s and c(-0.38, 0) m/s",
    ):
        places = parse_polygon(text, "m/s")
        assert {n: p.point for n, p in places.items()} == pytest.approx({"b": 0.25 - 0.43j, "c": -0.38}), text
    for text in ("(1, 2) m/s", "b = (1, 2) m/s; b = (2, 1) m/s", "b = 3 m/s", "b = (1, 2); c = (1, 3) mm/s"):
        with pytest.raises(AnswerError):
            parse_polygon(text, "m/s")


def test_importing_the_parser_is_light():
    code = "import sys, autograder; print({'nbgrader', 'matplotlib', 'jinja2'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
    )


@pytest.mark.parametrize(
    "name",
    ["omega 4 =", "ω 4=", "w 4 =", "Omega 3/2 =", "omega 4:", "omega 4 (rocker) is", "angular velocity 4 ="],
)
def test_a_name_with_its_link_s_number(name):
    assert parse_answer(f"{name} 4.8 rad/s cw", "rad/s").value == -4.8


@pytest.mark.parametrize(
    "text", ["omega 4 rad/s or omega = 5 rad/s", "omega 4 or 5 = 5 rad/s", "w 4 5 rad/s"]
)
def test_a_value_is_not_taken_for_a_link_s_number(text):
    with pytest.raises(AnswerError):
        parse_answer(text, "rad/s")

"""Problems typed as textbooks word them, each with answers from a formula that was worked by hand."""

from math import cos, radians, sin, sqrt, tan, tau

from kinematics_core import loads

PROBLEMS = {}


def problem(title, text, answers):
    """`answers` takes the solved motion, and gives pairs of what was found and what it should be."""
    PROBLEMS[title] = (lambda: loads(f'title = "{title}"\n{text}'), answers)


problem(
    "Ladder by its foot",
    """
    length_unit = "ft"
    links = { ground = "O", ladder = { AB = 16 } }
    contacts = [
        { link = "ladder", centre = "A", radius = 0 },
        { link = "ladder", centre = "B", radius = 0, angle = "vertical" },
    ]

    [[drivers]]
    point = "A"
    direction = "left"
    speed = "6 ft/s"
    acceleration = "4 ft/s^2"
    at = { link = "ladder", angle = 30 }
    """,
    lambda now: [
        (now.omega("ladder"), -6 / 8),
        (now.alpha("ladder"), -(4 + 16 * cos(radians(30)) * (6 / 8) ** 2) / 8),
    ],
)
problem(
    "Peg in two slots",
    """
    links = { ground = "O", arm = { OA = 300 }, peg = "P" }
    slots = [{ point = "P", on = "arm", coincident = "Q" }, { point = "P", through = [200, 0], angle = 90 }]
    drivers = [{ link = "arm", angle = 30, speed = "2 rad/s ccw" }]
    """,
    lambda now: [
        (now.point("P").velocity, 0.4j / 0.75),
        (now.point("P").acceleration, 2j * 0.8 * tan(radians(30)) / 0.75),
        (now.slot("P", "arm").velocity, 0.4 * 0.5 / 0.75),
    ],
)
problem(
    "Peg in a fixed circular slot",
    """
    links = { ground = { OC = 100 }, arm = { OA = 240 }, peg = "P" }
    slots = [{ point = "P", on = "arm" }, { point = "P", centre = "C", radius = 100 }]
    drivers = [{ link = "arm", angle = 25, speed = "3 rad/s ccw" }]
    near = { P = [160, 80] }
    """,
    lambda now: [(now.slot("P", "ground").velocity, 0.6), (abs(now.point("P").acceleration), 3.6)],
)
problem(
    "Bar on a fixed corner",
    """
    links = { ground = { O = [0, 0], C = [0, 300] }, bar = { AB = 800 } }
    contacts = [{ link = "bar", centre = "A", radius = 0 }, { link = "ground", centre = "C", radius = 0, on = "bar" }]
    drivers = [{ point = "A", direction = "right", speed = "2 m/s", at = { link = "bar", angle = 40 } }]
    """,
    lambda now: [
        (now.omega("bar"), 2 * sin(radians(40)) ** 2 / 0.3),
        (abs(now.slip("ground")), 2 * cos(radians(40))),
    ],
)
problem(
    "Bar on a fixed drum",
    """
    links = { ground = "O", bar = { AB = 600 }, collar = "A" }
    slides = [{ link = "collar" }]
    contacts = [{ link = "ground", radius = 150, on = "bar", along = "AB" }]
    drivers = [{ slide = "collar", position = 300, speed = "0.5 m/s" }]
    near = { B = [-220, 300] }
    """,
    lambda now: [(now.omega("bar"), 0.5 * 0.15 / (0.3 * sqrt(0.3**2 - 0.15**2)))],
)
problem(
    "Eccentric under a knife edge",
    """
    links = { ground = "O", cam = { OC = 20 }, follower = "F" }
    slides = [{ link = "follower", angle = "up" }]
    contacts = [{ link = "cam", centre = "C", radius = 50, on = "follower", on_centre = "F", on_radius = 0 }]
    drivers = [{ link = "cam", angle = 0, speed = "10 rad/s ccw" }]
    near = { F = [0, 50] }
    """,
    lambda now: [
        (now.slide("follower").velocity, 0.2),
        (now.slide("follower").acceleration, 0.04 / sqrt(0.0021)),
    ],
)
problem(
    "Eccentric under a roller",
    """
    links = { ground = "O", cam = { OC = 20 }, roller = "F", follower = "F" }
    slides = [{ link = "follower", angle = "up" }]
    rolls = [{ link = "roller", radius = 15, on = "cam", on_centre = "C", on_radius = 50 }]
    drivers = [{ link = "cam", angle = 0, speed = "10 rad/s ccw" }]
    near = { F = [0, 60] }
    """,
    lambda now: [
        (now.slide("follower").velocity, 0.2),
        (now.slide("follower").acceleration, 0.04 / sqrt(0.003825)),
    ],
)
problem(
    "Eccentric under a rocking lever",
    """
    links = { ground = { OQ = 150 }, cam = { OC = 25 }, lever = { QR = 230 } }
    contacts = [{ link = "cam", centre = "C", radius = 50, on = "lever", along = "QR" }]
    drivers = [{ link = "cam", angle = 0, speed = "6 rad/s ccw" }]
    near = { R = [-60, 90] }
    """,
    lambda now: [(now.omega("lever"), -6 * 25 / 125)],
)
problem(
    "Wedge and follower that slide on each other",
    """
    links = { ground = "O", wedge = "W", follower = "F" }
    slides = [
        { link = "wedge" },
        { link = "follower", angle = "up" },
        { link = "follower", on = "wedge", angle = 15 },
    ]
    drivers = [{ slide = "wedge", position = -150, speed = "-0.3 m/s", acceleration = "1 m/s^2" }]
    """,
    lambda now: [
        (now.slide("follower").velocity, 0.3 * tan(radians(15))),
        (now.slide("follower").acceleration, -tan(radians(15))),
    ],
)
problem(
    "Wedge under a lever's roller",
    """
    links = { ground = { O = [0, 120] }, wedge = "W", lever = { OA = 200 } }
    slides = [{ link = "wedge" }]
    contacts = [{ link = "lever", centre = "A", radius = 20, on = "wedge", angle = 30 }]
    drivers = [{ slide = "wedge", speed = "-0.2 m/s", at = { link = "lever", angle = 0 } }]
    """,
    lambda now: [(now.omega("lever"), tan(radians(30)))],
)
problem(
    "Tipping bed on a cylinder",
    """
    length_unit = "m"
    links = { ground = { OC = 1.5 }, bed = { OB = 2, BD = 1, OBD = "straight" }, barrel = "C", rod = "B" }
    slides = [{ link = "rod", on = "barrel" }]
    drivers = [{ slide = "rod", speed = "0.15 m/s", at = { link = "bed", angle = 60 } }]
    """,
    lambda now: [(now.omega("bed"), 0.15 * sqrt(3.25) / (3 * sin(radians(60))))],
)
problem(
    "Six-slot Geneva drive",
    """
    links = { ground = { OB = 120 }, disc = { BP = 60 }, wheel = "O" }
    slots = [{ point = "P", on = "wheel" }]
    drivers = [{ link = "disc", angle = 150, speed = "60 rpm cw" }]
    """,
    lambda now: [(now.omega("wheel"), tau * (2 * cos(radians(30)) - 1) / (5 - 4 * cos(radians(30))))],
)
problem(
    "Scotch yoke with a bare pin",
    """
    links = { ground = "O", crank = { OP = 100 }, yoke = "Y" }
    slides = [{ link = "yoke" }]
    slots = [{ point = "P", on = "yoke", angle = 90 }]
    drivers = [{ link = "crank", angle = 50, speed = "4 rad/s ccw" }]
    """,
    lambda now: [
        (now.slide("yoke").acceleration, -1.6 * cos(radians(50))),
        (now.slot("P").velocity, 0.4 * cos(radians(50))),
    ],
)
problem(
    "Slotted bar on a fixed pin",
    """
    links = { ground = { OC = 250 }, crank = { OA = 100 }, bar = { AB = 420 } }
    slots = [{ point = "C", on = "bar", coincident = "D" }]
    drivers = [{ link = "crank", angle = 90, speed = "5 rad/s ccw" }]
    """,
    lambda now: [(now.omega("bar"), 5 * 0.01 / 0.0725)],
)
problem(
    "Compound train by its teeth",
    """
    links = { ground = { AB = 90, BC = 100, ABC = "straight" }, pinion = "A", layshaft = "B", output = { CP = 50 } }
    rolls = [
        { link = "pinion", teeth = 20, on = "layshaft", on_teeth = 40 },
        { link = "output", centre = "C", teeth = 45, on = "layshaft", on_teeth = 15, phase = 60 },
    ]
    drivers = [{ link = "pinion", angle = 0, speed = "600 rpm cw" }]
    """,
    lambda now: [(now.omega("output"), -10 * tau / 6), (now.angle("output"), radians(60))],
)
problem(
    "Three planets in a fixed ring",
    """
    links.ground = "O"
    links.sun = "O"
    links.arm = { OP = 54, OQ = 54, OR = 54, POQ = 120, POR = 240 }
    links.first = "P"
    links.second = "Q"
    links.third = "R"
    rolls = [
        { link = "first", teeth = 30, on = "sun", on_teeth = 24, module = 2, phase = 10 },
        { link = "second", teeth = 30, on = "sun", on_teeth = 24 },
        { link = "third", teeth = 30, on = "sun", on_teeth = 24 },
        { link = "first", teeth = 30, on_teeth = 84, inside = true },
        { link = "second", teeth = 30, on_teeth = 84, inside = true },
        { link = "third", teeth = 30, on_teeth = 84, inside = true },
    ]
    drivers = [{ link = "sun", speed = "9 rad/s ccw", at = { link = "arm", angle = 90 } }]
    """,
    lambda now: [
        (now.omega("arm"), 9 * 24 / 108),
        (now.omega("third"), -9 * 24 / 60),
        (now.angle("arm"), tau / 4),
        (now.angle("first"), radians(10)),
    ],
)
problem(
    "Planet with a stated phase",
    """
    links = { ground = "O", arm = { OC = 150 }, planet = { CP = 50 } }
    rolls = [{ link = "planet", centre = "C", ratio = 2, phase = 120 }]
    drivers = [{ link = "arm", angle = 30, speed = "2 rad/s ccw" }]
    """,
    lambda now: [(now.omega("planet"), 6), (abs(now.point("P").velocity), 0.3 * sqrt(2))],
)
problem(
    "Locomotive's coupling rod",
    """
    links.ground = { AD = 400, DF = 400, ADF = "straight" }
    links.first = { AB = 120 }
    links.second = { DC = 120 }
    links.third = { FE = 120 }
    links.coupler = { BE = 800, BCE = "midpoint", BG = 200, BGC = "straight" }
    links.rod = { GH = 700 }
    links.piston = "H"
    slides = [{ link = "piston" }]
    drivers = [{ slide = "piston", speed = "1.2 m/s", at = { link = "first", angle = 90 } }]
    near = { C = [400, 120], H = [-500, 0] }
    """,
    lambda now: [(now.omega("third"), -10), (now.omega("coupler"), 0)],
)
problem(
    "Eccentric between the faces of a yoke",
    """
    links = { ground = "O", cam = { OC = 20 }, yoke = "Y" }
    slides = [{ link = "yoke" }]
    contacts = [
        { link = "cam", centre = "C", radius = 50, on = "yoke", angle = 90 },
        { link = "cam", centre = "C", radius = 50, on = "yoke", through = [-100, 0], angle = -90 },
    ]
    drivers = [{ link = "cam", angle = 60, speed = "10 rad/s ccw" }]
    """,
    lambda now: [(now.slide("yoke").acceleration, -1), (abs(now.slip("cam")), 0.6)],
)
problem(
    "Link with one point's motion given",
    """
    length_unit = "m"
    links = { ground = {}, link = { AB = 2 } }
    slots = [{ point = "B", angle = 90 }]
    near = { B = [0, 1] }

    [[drivers]]
    point = "A"
    direction = "right"
    speed = "3 m/s"
    acceleration = "5 m/s^2"
    acceleration_direction = "up"
    at = { link = "link", angle = 150 }
    """,
    lambda now: [(now.omega("link"), 3), (now.alpha("link"), 9 * sqrt(3)), (now.point("A").acceleration, 5j)],
)
problem(
    "Wheel that skids",
    """
    links = { ground = "O", wheel = { CP = 300 } }
    contacts = [{ link = "wheel", centre = "C", radius = 300 }]
    drivers = [
        { point = "C", direction = 0, position = 0, speed = "5 m/s" },
        { link = "wheel", angle = 90, speed = "10 rad/s cw" },
    ]
    """,
    lambda now: [(now.slip("wheel"), 2), (now.point("P").velocity, 8)],
)
problem(
    "Pinion between two racks",
    """
    links = { ground = "O", pinion = { CP = 60 }, rack = "R" }
    slides = [{ link = "rack", through = [0, 120] }]
    rolls = [
        { link = "pinion", centre = "C", radius = 60 },
        { link = "pinion", centre = "C", radius = 60, on = "rack", angle = 180 },
    ]
    drivers = [{ slide = "rack", speed = "0.6 m/s", at = { link = "pinion", angle = 45 } }]
    """,
    lambda now: [(now.omega("pinion"), -5), (now.point("C").velocity, 0.3)],
)
problem(
    "Spool pulled by its cord",
    """
    links = { ground = "O", spool = { CA = 100 } }
    rolls = [{ link = "spool", centre = "C", radius = 200 }]

    [[drivers]]
    point = "A"
    direction = 0
    speed = "0.3 m/s"
    acceleration = "0.6 m/s^2"
    at = { link = "spool", angle = "down" }
    """,
    lambda now: [(now.omega("spool"), -3), (now.alpha("spool"), -6)],
)
problem(
    "Trammel with a crank to its middle",
    """
    links = { ground = "O", crank = { OM = 100 }, bar = { AB = 200, AMB = "midpoint" } }
    slots = [{ point = "A" }, { point = "B", angle = 90 }]
    drivers = [{ link = "crank", angle = 35, speed = "2 rad/s ccw" }]
    near = { A = [160, 0] }
    """,
    lambda now: [(now.omega("bar"), -2), (now.point("B").velocity, 0.4j * cos(radians(35)))],
)
for kind, side, sign in (("Open", 0, 1), ("Crossed", 180, -1)):
    problem(
        f"{kind} belt to a hoist",
        f"""
        links = {{ ground = {{ AB = 600 }}, motor = "A", drum = "B", belt = {{}}, load = "L" }}
        slides = [{{ link = "load", through = [720, 0], angle = "up" }}]
        rolls = [
            {{ link = "motor", radius = 80, on = "belt", cord = true, angle = {side} }},
            {{ link = "drum", radius = 200, on = "belt", cord = true }},
            {{ link = "drum", radius = 120, on = "load", cord = true }},
        ]
        drivers = [{{ link = "motor", speed = "10 rad/s ccw", acceleration = "5 rad/s^2 cw" }}]
        near = {{ L = [720, -400] }}
        """,
        lambda now, sign=sign: [
            (now.point("L").velocity, sign * 10j * 0.4 * 0.12),
            (now.point("L").acceleration, sign * -5j * 0.4 * 0.12),
        ],
    )
problem(
    "Pulley in a bight of cord",
    """
    links = { ground = "O", pulley = "C", cord = "P" }
    slides = [{ link = "cord", through = [150, 0], angle = "up" }]
    rolls = [
        { link = "pulley", radius = 75, angle = "down", cord = true },
        { link = "pulley", radius = 75, on = "cord", cord = true },
    ]
    drivers = [{ slide = "cord", position = 0, speed = "0.8 m/s" }]
    near = { C = [75, -300] }
    """,
    lambda now: [(now.point("C").velocity, 0.4j), (now.omega("pulley"), 0.8 / 0.15)],
)
problem(
    "Roller part of the way round its track",
    """
    links = { ground = { O = [50, 20] }, roller = "C" }
    rolls = [{ link = "roller", radius = 100, on_centre = "O", on_radius = 400, inside = true }]
    drivers = [{ link = "roller", speed = "6 rad/s cw", at = { point = "C", from = "O", angle = -60 } }]
    """,
    lambda now: [(now.point("C").velocity, 0.6 * complex(cos(radians(30)), 0.5))],
)
problem(
    "Crank posed by its piston",
    """
    links = { ground = "O", crank = { OA = 150 }, rod = { AB = 200 }, piston = "B" }
    slides = [{ link = "piston" }]
    drivers = [{ link = "crank", speed = "10 rad/s cw", at = { point = "B", x = 250 } }]
    near = { A = [90, 100] }
    """,
    # The crank is square to the rod, so A's whole velocity lies along the rod.
    lambda now: [(now.point("A").position, 0.09 + 0.12j), (now.point("B").velocity, 1.5 / 0.8)],
)

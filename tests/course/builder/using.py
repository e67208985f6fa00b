"""Works the builder's Python side as the browser does. On a new sheet, a unit of the paper is 1 mm."""

from course.builder import files
from course.builder.bench import Bench


class Hand:
    def __init__(self, folder, name=None):
        self.folder = folder
        self.bench = Bench(folder, name, files.opened(folder, name)) if name else Bench(folder)
        self.shown = self.bench.answer({"do": "look"})

    @property
    def text(self):
        return self.shown["text"]

    @property
    def now(self):
        return self.bench.sketch.now

    def attempt(self, do, tab="Sizes", **more):
        """Returns why it was refused, if it was."""
        self.shown = self.bench.answer({"do": do, "tab": tab, "sheet": self.shown["sheet"], **more})
        return self.shown.get("fault")

    def do(self, *args, **more):
        assert not (fault := self.attempt(*args, **more)), f"{fault}\n{self.text}"

    def spot(self, where):
        """A place, a point's name, a link's name for its middle, or a link's name and a place."""
        points = {point["name"]: complex(*point["at"]) for point in self.shown["scene"]["points"]}
        if isinstance(where, str) and where in points:
            return {"x": points[where].real, "y": points[where].imag, "point": where}
        if isinstance(where, str):
            own = [points[point] for point in self.bench.sketch.chain.links[where]][:2]
            where = (where, sum(own) / max(len(own), 1))
        link, at = where if isinstance(where, tuple) else (None, where)
        return {"x": at.real, "y": at.imag, "link": link}

    def draw(self, tool, *spots, **more):
        self.do("draw", tool=tool, spots=[*map(self.spot, spots)], **{"step": 1} | more)

    def set(self, key, value="", tab="Sizes"):
        self.do("set", tab, of=tab, key=key, value=str(value))

    def type(self, sizes):
        for key, value in sizes.items():
            self.set(key, value)

    def ask(self, about, words):
        self.do("look", "Problem")
        key = next(
            each["key"]
            for each in self.shown["controls"]
            if each["about"] == about and words in each["label"]
        )
        self.set(key, tab="Problem")

    def four_bar(self):
        """OABQ, roughly drawn."""
        self.draw("pivot", 0j)
        self.draw("pivot", 100 + 0j)
        self.draw("link", "O", 15 + 26j)
        self.draw("link", "A", 95 + 60j)
        self.draw("link", "B", "Q")
        self.draw("driver", "crank")
        return self

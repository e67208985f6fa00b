"""The words round a number: its senses, the label before it, and the remarks that change nothing."""

import re

_CLOCKWISE = r"(?:clock[ _-]?wise|clkwise|c(?:\. ?|/)?w)"
_POINT = r"(?:the )?(?:(?:point|pin|pivot|centre|center|link) )?(?!cw|up)[a-z]{1,2}_?\d{0,2}'?(?![\w/])"
_SENSES = {
    "anticlockwise": rf"(?:anti|counter|contra)[ _-]*{_CLOCKWISE}|[ac][./-]?{_CLOCKWISE}|anti-?clock"
    r"|against the clock|out of the (?:page|paper)|[↺⟲↶⥀🔄]",
    "clockwise": rf"{_CLOCKWISE}|with the clock|into the (?:page|paper)|[↻⟳↷⥁🔃]",
    "left": r"(?:from )?right[ -]to[ -]left|left(?![ -]to[ -]right)(?:wards?|[ -]hand side)?|west(?:wards?)?"
    r"|r to l|(?:-|negative )x|<-+|[←⟵⬅⇐⇦]",
    "right": r"(?:from )?left[ -]to[ -]right|right(?:wards?|[ -]hand side)?|east(?:wards?)?"
    r"|l to r|(?:\+|positive )x|-+>|[→⟶➡⇨➔]",
    "up": r"(?:from )?bottom to top|ascending|rising|up(?:wards?)?|north(?:wards?)?|(?:\+|positive )y|[↑⬆⇑⇧]",
    "down": r"(?:from )?top to bottom|descending|falling|down(?:wards?)?|south(?:wards?)?|(?:-|negative )y|[↓⬇⇓⇩]",
}
SENSE = re.compile(
    "(?:{})(?:(?<![a-z])|(?![a-z]))".format("|".join(f"(?P<{k}>{v})" for k, v in _SENSES.items())), re.I
)
SENSE_WORD = re.compile(rf"(?<![a-z]){SENSE.pattern}", re.I)

# A name has no number of its own, so that "about 4 m/s or v = 5 m/s" keeps both. Arithmetic may follow it.
# But a symbol may be followed by its link's number, as in "omega 4 =".
NAME = re.compile(
    r"""(?:(?:angular\ )?\|?(?:omega|alpha|theta|velocity|acceleration|speed|[ωαθwvai])(?:\ of)?
        \ \d\d?(?:[/,]\d\d?(?=\|?\ ?=))?\|?(?:\ ?\([a-z ]+\))?(?:\ ?(?::=|==?|[≈~]|\b(?:is|equals)\b)|:(?=\ ))
      |\|?[^\W\d](?:(?:link|centre|center)\ \d+\b|[^\W\d]|(?<=[\w^])\d|[ /'|(),.*·-](?!\d)|\^)*?
        \ ?(?::=|==?|[:≈~]|\b(?:is|equals)\b)
      |[\d. ()]+(?:[*/+x·^-][\d. ()]+)+[=≈])\ ?""",
    re.VERBOSE | re.I,
)
GAP = re.compile(r"(?:[ ;:()\[\]]|[.,](?!\d)|(?<=[a-z)]),(?=[\d.]+ ?(?:°|deg)))*", re.I)
FILLER = re.compile(
    # A lone "a" is not here, since "a cw" may mean anticlockwise.
    r"(?:in(?: an?\b)?|the|to|towards?|direction|directed|sense|acting|rotating|turning|moving|pointing|axis"
    r"|horizontally|vertically|approx(?:imately)?|roughly|about|around|ca|exactly|ans(?:wer)?"
    r"|i\.e|therefore|hence|thus|so|i (?:got|get|found)|final|result|magnitude|rotation"
    r"|dimensionless|no units?)\b|[≈~=]",
    re.I,
)
PIVOT = re.compile(
    rf"(?:about|around|for|of|relative to|with respect to|wrt) "
    rf"(?:{_POINT}|(?:the )?(?:frame|ground|crank|coupler|rocker|rod|lever|slider|piston|ram)\b)",
    re.I,
)
REMARK = re.compile(
    rf"(?:towards?|away from|along|(?:perpendicular|parallel|normal|square) to|⊥) (?!(?:the )?[xy]\b)"
    rf"(?:{_POINT}|the (?:crank(?:shaft)?|pivot|cent(?:re|er)|slot|link|lever|guide|rod)\b)"
    rf"|from {_POINT} to(?:wards?)? {_POINT}|(?:radially )?(?:in|out)wards?\b",
    re.I,
)
COUNTED = re.compile(
    r"(?:instant(?:aneous)? |i-?)?cent(?:re|er)s?\b|(?:ic|link|pair|joint|time)s?\b|dof\b", re.I
)
DASH = re.compile(r"-(?= ?[a-z])|!$", re.I)

# What may come before a name: a part's label, or a sign that the answer follows.
LEAD = re.compile(
    r"(?:(?:q|part )?\d{0,2} ?\(?(?:[a-h]|[iv]{1,3})\)[.:]? |[∴⇒⟹·] ?|==?> ?|(?:-+>|→) ?(?=[^\W\d][^ =]* ?=))+",
    re.I,
)
_MEANS = (
    r"measur(?:ement|ing)|scal(?:e|ing)|drawing|diagram|polygon|triangle|figure|graph|sketch|board|ruler"
    r"|construction|calculation|method|cent(?:re|er)s"
)
SOURCE = re.compile(
    r"(?:(?:as )?(?:measured|scaled|read|found|drawn|taken|obtained) )?(?:by|from|using|with|on|off|via|to)"
    r"(?: (?:the|my|our|a|velocity|acceleration|vector|scaled?|graphical|instantaneous))*"
    rf" (?:{_MEANS})\b"
    r"|(?:as )?(?:measured|scaled|drawn|calculated|computed|shown|expected|required|rounded(?: off)?|estimated)\b"
    r"|to the nearest (?:whole number|integer|tenth|hundredth|0[.,]0*1\b)"
    r"|(?:graphical|analytical)(?:ly)?\b|q\.?e\.?d\b|[✓✔□∎]"
    r"|(?:correct )?(?:to )?(?<=[ (])(?:[1-6] ?|(?:one|two|three|four) )"
    r"(?:s\.? ?f|d\.? ?p|sig(?:nificant|\.)? ?(?:fig(?:ure)?|digit)s?|decimal(?: place)?s?)\b",
    re.I,
)
# Any other words in brackets. They may be a sense, so they count as a remark; a hedge or a factor is refused.
ASIDE = re.compile(r"(?<=\()(?=[^()]*[^\W\d]{4})[^\W\d](?:[^\W\d]|[ ,.'-])*(?=\))")
HEDGE = re.compile(
    r"\b(?:or|not|no|maybe|either|per|squared?|times|half|twice|double|hundred|thousand|million|kilo|milli)",
    re.I,
)
AGAIN = re.compile(
    r"(?:(?:or|i\.? ?e\.?|that is|which is|/),? |(?P<equals>[=≈~]) ?)?(?:about |approx\.? )?", re.I
)
# The unit vectors of the dynamics books. A minus sign goes with the number.
AXIS = re.compile(
    r"(?<!-)(?<!- )(?:\\hat ?)?(?:(?P<right>[iî])|(?P<up>[jĵ])|(?P<anticlockwise>k))\u0302?(?![\w.'])"
)

"""Senses and units in the main European languages, put into the English that the grammar reads.

A word that is not listed is left as it is, and so refused: half a phrase never gives the wrong sense.
"""

import re
import unicodedata
from functools import cache

_CLOCK_FR = r"des aiguilles d'une montre"
_CLOCK_ES = r"(?:al? |de |a la de )(?:de )?las (?:agujas|manecillas) del reloj"
_CLOCK_PT = r"(?:ao |aos |dos |ao dos )ponteiros do relogio"
_SENSE_OF = r"(?:(?:dans le|en el|en|no|em|in|nel) )?(?:sens|sentido|senso|verso) "
_PER_MINUTE = r"(?:\.? ?/ ?min(?:\.|\b)| ?min\^?-1)"

# Without accents, which keyboards often lack. Where two phrases start alike, the longer comes first.
_PHRASES = {
    "anticlockwise": rf"""(?:(?:ent)?gegen (?:de[nm] )?|im gegen|gegen)(?:uhrzeiger(?:sinn)?|uzs)|guzs
        links(?:drehend|herum|om)|{_SENSE_OF}(?:inverse|contraire) {_CLOCK_FR}
        {_SENSE_OF}(?:trigo(?:nometri(?:que|co|c))?|direct)|(?:{_SENSE_OF})?anti[ -]?(?:horaire|h?orari[oa]|orar)
        (?:{_SENSE_OF})?contrario (?:{_CLOCK_ES}|{_CLOCK_PT})|levogir[oa]|tegen de (?:wijzers van de )?klok(?: in)?
        (?:in )?tegenwijzerzin|mot(?:urs|sols)|mo[dt] (?:uret|klokk(?:a|en))|vastapaivaan
        przeciwnie do (?:ruchu )?wskazowek zegara|proti smeru hodinovych rucicek|против часовой(?: стрелки)?
        αριστεροστροφα|saat yonunun tersi(?:ne|nde)?""",
    "clockwise": rf"""(?:im |mit dem )?(?:uhrzeigersinn|uzs)|rechts(?:drehend|herum|om)
        {_SENSE_OF}(?:{_CLOCK_FR}|{_CLOCK_ES}|{_CLOCK_PT}|indirect)|(?:{_SENSE_OF})?(?:horaire|h?orari[oa]|orar)
        dextrogir[oa]|met de (?:wijzers van de )?klok mee|(?:in )?wijzerzin|med(?:urs|sols)|med (?:uret|klokk(?:a|en))
        myotapaivaan|zgodnie z (?:ruchem wskazowek zegara|zegarem)|po smeru hodinovych rucicek
        по часовой(?: стрелке)?|δεξιοστροφα|saat yonunde""",
    "left": r"""von rechts nach links|de droite a gauche|de derecha a izquierda|da destra a sinistra
        (?:nach |naar )?links|(?:vers la |a )?gauche|(?:(?:hacia|a) la )?izquierda|(?:verso |a )?sinistra
        (?:para a |a )?esquerda|(?:at |till |til |mot |mod )?v[ae]nst(?:er|re)|w lewo|влево|налево""",
    "right": r"""von links nach rechts|de gauche a droite|de izquierda a derecha|da sinistra a destra
        (?:nach |naar )?rechts|(?:vers la |a )?droite|(?:(?:hacia|a) la )?derecha|(?:verso |a )?destra
        (?:para a |a )?direita|(?:at |till |til |mot |mod )?h[oø](?:ger|jre|yre)|w prawo|вправо|направо""",
    "up": r"""nach oben|aufwarts|(?:vers le|en) haut|(?:hacia )?arriba|(?:verso l'|in )alto|para cima|omhoog
        naar boven|uppat|opad|oppover|w gore|do gory|вверх""",
    "down": r"""nach unten|abwarts|(?:vers le|en) bas|(?:hacia )?abajo|(?:verso il|in) basso|para baixo|omlaag
        naar beneden|nedat|nedad|nedover|w dol|вниз""",
    "rpm": rf"(?:umdr|t|trs|omw|obr|ot|varv|v|o|omdr|rot|dev|об){_PER_MINUTE}|об\.? ?/ ?мин|upm|tpm",
    "rev": r"umdrehung(?:en)?|tours?|giri|vueltas?|revoluciones|rotacoes|omwentelingen|toeren|obr|varv|об",
    "per": r"(?:pro|par|por|al|na)(?= (?:se[ckg]|min))",
    "s": r"se[kg]|sekund[ea]?|secondes?|second[oi]|segundos?|сек|с",
    "min": r"minuten?|minut[oi]s?|minuut|мин",
    "squared": r"au carre|al cuadrado|al quadrato|ao quadrado|(?:zum )?quadrat",
    "rad": r"radian(?:es|os?|t[ei]?)|radialen|рад",
    "deg": r"grad(?:os?|[ie]|en|er)?|degres?|graus?|град",
    "m": r"metr(?:[oe]s?|i)|mts?|м",
    "mm": r"mill?imetr(?:[oe]s?|i)|мм",
    "cm": r"centimetr(?:[oe]s?|i)|zentimeter|см",
    "N": r"н",
    "kN": r"кн",
    "W": r"вт",
    "kW": r"квт",
}  # fmt: skip
_ENGLISH = list(_PHRASES)


def in_english(line: str) -> str:
    pieces, at = [], 0
    for found in _pattern().finditer(_unaccented(line)):
        pieces += [line[at : found.start()], _ENGLISH[(found.lastindex or 0) - 1]]
        at = found.end()
    return "".join(pieces) + line[at:]


@cache
def _pattern() -> re.Pattern[str]:
    phrases = (re.sub(r"\n *", "|", _unaccented(words)) for words in _PHRASES.values())
    # What stands before an equals sign is a name, whatever it spells.
    return re.compile(rf"(?<![^\W\d])(?:({')|('.join(phrases)}))(?![^\W\d]| ?=)", re.I)


def _unaccented(text: str) -> str:
    """Letter for letter, so that places in it are places in the text."""
    return text if text.isascii() else "".join(unicodedata.normalize("NFD", letter)[0] for letter in text)

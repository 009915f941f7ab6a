"""What a plan ignores when a column is left unread."""

import re

from shoptwin.formats.tables.reading.parse_column_name import heading_of

# Parts of words, as German and Chinese run theirs together. The first match counts.
_HARMLESS = re.compile(
    r"cost|price|\brate\b.*[$€£]|hour rate|hourly rate|[$€£¥]|kosten|preis|precio|prix|cout|成本"
    r"|\bname\b|descr|comment|\bnotes?\b|remark|creat|modif|updat|\bactual\b|\bcomput|\bmode\b"
)
_BEARING = {
    "set-up times": r"set ?up|change ?over|\br[uü]e?st|reglage|prepara|准备|换型",
    "clean-up times": r"tear ?down|clean|abrust|limpieza|nettoyage",
    "waits between steps": r"\bwait|queue|\blag\b|dwell|\bcool|\bdry|\bcur(e|ing)\b|liege|warte"
    r"|espera|attente|等待",
    "the time to move lots": r"\bmove\b|transport|travel|transit|搬运",
    "scrap": r"scrap|yield|ausschuss|merma|rebut|废品|良率",
    "efficiency": r"effici|\boee\b|utili[sz]|zeitgrad|nutzungsgrad|效率",
    "lots that move on early": r"overlap|send ?ahead|transfer|uberlapp|solap|chevauch",
    "lot sizes": r"(lot|batch) ?(size|qty|quantity)|losgro",
    "links between steps or orders": r"predecess|success|\bnext\b|previous|depend|\bafter\b"
    r"|sequence ?id|vorganger|nachfolger|前置|紧前",
    "how many people a step needs": r"operators|workers|crew|head ?count|manning|people|persons"
    r"|\bstaff|\bmen\b|operarios|operateurs|人数",
    "labour times and skills": r"labou?r|skill|qualif|operator|worker|personal|\bperson\b"
    r"|vgw 0[3-6]|mano de obra|oeuvre|人工",
    "how many machines there are": r"machines|concurrent|parallel|maschinen|maquinas|台数",
    "other machines for a step": r"altern|backup|ausweich|替代",
    "tools": r"\btool|fixture|\bmou?ld\b|\bjig\b|cavit|werkzeug|模具",
    "due dates": r"\bdue\b|deadline|deliver|promis|\bneed|\bship|finish|\bend\b|required (by|date)"
    r"|termin|entrega|livraison|echeance|交期|交货",
    "earliest starts": r"releas|\bstart|earliest|availab|beginn|inicio|debut|开始",
    "priorities": r"\bprio|urgen|\brush\b|优先",
    "working hours": r"shift|calendar|capacit|kapazit|schicht|turno|班次|产能",
    "steps done outside": r"subcon|outside|outsourc|fremd|externa|sous trait|外协",
    "work already done": r"status|\bdone\b|complet|remaining|状态",
    "quantities": r"\bqty\b|quantit|menge|cantidad|\bqte\b|数量",
    "these times": r"time|duration|zeit|dauer|tiempo|temps|duree|时间|工时",
}


def bearing_of(header: str) -> str | None:
    """What the column tells about the schedule, or None for a harmless extra."""
    heading = heading_of(header)
    text = " ".join(heading.words)
    if _HARMLESS.search(text):
        return None
    found = next((what for what, pattern in _BEARING.items() if re.search(pattern, text)), None)
    return found or ("these times" if heading.unit else None)

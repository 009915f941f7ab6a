"""The words of headers in English, German, Spanish, French and Chinese.

The sets hold single words in lower case and without accents.
"""

import re


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


PER = ("per", "/", "pro", "je", "por", "par")
PIECES = _set(
    "pc pcs piece pieces unit units part parts item items ea each st stk stck stuck stueck teil "
    "teile pieza piezas pza pzas pz unidad unidades ud uds u unite unites pce pces 件 个"
)
LOTS = _set("lot lots batch batches los charge lote lotes 批 批次")
ORDERS = _set("order job auftrag orden pedido ordre commande")
TOTAL = _set("total totale gesamt insgesamt overall")
NUMBERS = {
    **dict.fromkeys(_set("hundred hundert cien ciento cent"), 100.0),
    **dict.fromkeys(_set("thousand k tausend mil mille"), 1000.0),
    **dict.fromkeys(_set("dozen doz"), 12.0),
}
# "Output per hour" is a rate. "Rate per hour" may be a cost, so it needs the pieces named.
OUTPUT = _set("output throughput ausbringung durchsatz produccion rendement")
RATE = _set("rate run speed production cadence leistung velocidad tasa ritmo vitesse")
STANDARD = _set("std standard")
FILLER = STANDARD | _set(
    "id no nr n num number numero nummer code codigo ref key # "
    "planned est estimated expected nominal avg average approx decimal optional required "
    "in en of de du d l la le el del the"
)

# Chinese has no blanks between words, so those that qualify a header are picked out.
UNSPACED = [
    (re.compile(pattern), english)
    for pattern, english in {
        "分钟|(?<=[(])分(?=[)/])": "minutes",
        "小时|(?<=/)时": "hours",
        "秒": "seconds",
        "(?<=[(])天(?=[)/])": "days",
        "每": "per",
        "百[件个]": "100 pcs",
        "千[件个]": "1000 pcs",
        "(?<=per )[件个]": "pcs",
        "(?<=per )批次?": "lot",
        "^总": "total",
        "(?:编号|编码|代码|代号|(?<!序)号)$": "id",
    }.items()
]

# By a column's title, the likeliest first.
COLUMNS = {
    "Job": "auftrag, fertigungsauftrag, fa, orden, orden de trabajo, orden de fabricación, "
    "orden de producción, pedido, trabajo, ordre, ordre de fabrication, commande, 工件, 订单, "
    "工单, 生产订单, 作业",
    "Step": "vorgang, arbeitsgang, arbeitsvorgang, avo, ag, schritt, arbeitsschritt, folge, "
    "reihenfolge, operación, paso, secuencia, fase, étape, phase, 工序, 工序号, 工序序号, 序号, "
    "步骤, 顺序",
    "Step name": "vorgangsbezeichnung, vorgangstext, kurztext, bezeichnung, beschreibung, vorgang, "
    "arbeitsgang, descripción, operación, désignation, libellé, 工序名称, 工序描述, 工序",
    "Machine": "maschine, maschinen, arbeitsplatz, ressource, anlage, máquina, centro de trabajo, "
    "puesto de trabajo, puesto, recurso, poste, poste de travail, poste de charge, "
    "centre de charge, 机器, 设备, 机床, 机台, 工作中心, 加工设备, 可选机器, 设备名称",
    "Time": "stückzeit, bearbeitungszeit, zeit, dauer, laufzeit, maschinenzeit, taktzeit, "
    "zykluszeit, te, tiempo, tiempo unitario, tiempo de proceso, tiempo de ciclo, "
    "tiempo de ejecución, tiempo de operación, duración, temps, temps unitaire, "
    "temps opératoire, temps de cycle, temps d'exécution, temps d'usinage, durée, 时间, "
    "加工时间, 工时, 单件工时, 单件时间, 加工工时, 标准工时, 节拍",
    "Set-up": "rüstzeit, rüsten, tr, preparación, tiempo de preparación, tiempo de cambio, "
    "réglage, temps de réglage, préparation, temps de préparation, 准备时间, 准备工时, 换型时间, "
    "调机时间, 准终时间",
    "Fixed time": "fixzeit, chargenzeit, tiempo fijo, temps fixe, 固定时间",
    "Basis": "basismenge, bezugsmenge, zeitbasis, cantidad base, quantité de base, 基本数量, 基数",
    "Wait": "liegezeit, wartezeit, espera, tiempo de espera, attente, temps d'attente, 等待时间",
    "Tool": "werkzeug, vorrichtung, herramienta, molde, utillaje, outil, outillage, moule, 模具, "
    "工装",
    "Worker": "mitarbeiter, bediener, werker, operario, operador, trabajador, empleado, "
    "opérateur, ouvrier, 工人, 操作员, 员工",
    "Quantity": "menge, stückzahl, anzahl, auftragsmenge, cantidad, unidades, piezas, quantité, "
    "qté, 数量, 订单数量, 生产数量",
    "Transfer lot": "weitergabemenge, losgröße, tamaño de lote, lote de transferencia, "
    "taille de lot, lot de transfert, 转移批量, 批量",
    "Due": "termin, liefertermin, lieferdatum, endtermin, fälligkeit, fecha de entrega, entrega, "
    "fecha límite, vencimiento, échéance, date d'échéance, date de livraison, délai, 交期, "
    "交货期, 交货日期",
    "Release": "freigabe, freigabedatum, frühester start, fecha de liberación, "
    "date de lancement, date de disponibilité, 释放时间, 最早开始时间, 投产日期",
    "Family": "familie, rüstgruppe, familia, famille, 产品族",
    "Priority": "priorität, prioridad, priorité, 优先级",
}
PRODUCT = (
    "artikel, teil, material, produkt, producto, pieza, artículo, produit, pièce, 产品, 零件, 物料"
)
SHEETS = {
    "Routings": "arbeitspläne, arbeitsplan, vorgänge, rutas, operaciones, gammes, 工艺路线, 工序",
    "Orders": "aufträge, pedidos, órdenes, commandes, ordres, 订单",
    "Machines": "maschinen, arbeitsplätze, máquinas, postes, 设备, 机器",
}

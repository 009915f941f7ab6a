"""Random shops, written in random dialects, come back the same or with a named question."""

import csv
import random

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables import read_table_shop
from tests.formats.tables.sheets import with_remarks

# Job, step, machine, time, quantity, set-up, base quantity; then per, piece, lot, minutes, hours.
LANGUAGES = [
    "Order no,Operation,Work center,Run time,Qty,Setup,Base qty,per,pcs,batch,min,hours",
    "Job,Step,Resource,Processing time,Quantity,Set-up time,Base quantity,per,unit,lot,minutes,hr",
    "Auftrag,Vorgang,Arbeitsplatz,Zeit,Menge,Rüstzeit,Basismenge,pro,Stück,Los,Minuten,Stunden",
    "Orden,Operación,Máquina,Tiempo,Cantidad,Preparación,Cantidad base,por,piezas,lote,min,horas",
    "Commande,Étape,Poste,Temps,Quantité,Réglage,Quantité de base,par,pièce,lot,minutes,heures",
    "订单号,工序号,设备,加工时间,数量,准备时间,基本数量,/,件,批,分钟,小时",
]
STYLES = [
    str,
    str.upper,
    lambda text: "_".join(text.replace("(", "").replace(")", "").lower().split()),
    lambda text: "".join(word[0].upper() + word[1:] for word in text.split()),
]


def random_jobs(rng, flexible):
    """For each job its quantity, and for each step the set-up and each machine's minutes in all."""

    def step():
        chosen = sorted(rng.sample(range(1, 5), rng.randint(1, 3) if flexible else 1))
        return rng.choice([0, 6, 30]), {f"M{m}": 3 * rng.randint(1, 90) for m in chosen}

    sizes = [rng.choice([1, 4, 50, 200]) for _ in range(rng.randint(2, 5))]
    return {f"J{n}": (q, [step() for _ in range(rng.randint(1, 4))]) for n, q in enumerate(sizes)}


def written(rng, jobs, shape, strange):
    job, step, machine, time, qty, setup, base, per, piece, lot, minutes, hours = rng.choice(
        LANGUAGES
    ).split(",")
    unit, scale = rng.choice([(minutes, 1), (hours, 60)])
    bases = {
        "plain": (unit, lambda total, q: total / q / scale),
        "piece": (f"{unit} {per} {piece}", lambda total, q: total / q / scale),
        "hundred": (f"{unit} {per} 100 {piece}", lambda total, q: 100 * total / q / scale),
        "lot": (f"{unit} {per} {lot}", lambda total, q: total / scale),
        "rate": (f"{piece} {per} {unit}", lambda total, q: q / total * scale),
        "base": (unit, lambda total, q: 25 * total / q / scale),
    }
    basis = "plain" if shape == "matrix" else rng.choice(list(bases))
    qualifier, cell = bases[basis]
    time = f"{time} ({qualifier} {strange})" if strange else f"{time} ({qualifier})"
    rows = []
    for name, (q, steps) in jobs.items():
        for n, (preparing, totals) in enumerate(steps, 1):
            shared = {job: name, step: 10 * n, qty: q, f"{setup} ({minutes})": preparing}
            shared |= {base: 25} if basis == "base" else {}
            cells = {m: f"{cell(total, q):.12f}" for m, total in totals.items()}
            if shape == "matrix":
                rows.append(
                    shared | {f"M{m} ({unit})": cells.get(f"M{m}", "-") for m in range(1, 5)}
                )
            elif shape == "lists":
                rows.append(shared | {machine: "/".join(cells), time: "/".join(cells.values())})
            else:
                rows += [shared | {machine: m, time: value} for m, value in cells.items()]
    titles = [title for title in rows[0] if shape != "no steps" or title != step]
    if shape != "no steps":
        rng.shuffle(rows)
    rng.shuffle(titles)
    style = str if shape == "matrix" else rng.choice(STYLES)
    return [[style(title) for title in titles], *([row[t] for t in titles] for row in rows)]


def as_read(shop):
    return {
        job.id: (
            job.quantity,
            [
                (
                    op.options[0].setup,
                    {o.machine: round(o.time * job.quantity + o.fixed_time, 4) for o in op.options},
                )
                for op in job.operations
            ],
        )
        for job in shop.jobs
    }


@pytest.mark.parametrize("seed", range(300))
def test_a_dialect_gives_the_same_shop_or_a_question(tmp_path, seed):
    rng = random.Random(seed)
    shape = rng.choice(["rows", "lists", "matrix", "no steps"])
    strange = rng.choice(["twice", "net"]) if shape != "matrix" and rng.random() < 0.2 else ""
    jobs, path = random_jobs(rng, shape != "no steps"), tmp_path / "export.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=rng.choice(",;\t")).writerows(written(rng, jobs, shape, strange))

    def read():
        return with_remarks(read_table_shop, path, TableMapping(time_unit="min"))[0]

    if strange:
        with pytest.raises(InputError, match=f'(?i)row 1.*{strange}.*--column "(Fixed )?time'):
            read()
    else:
        assert as_read(read()) == jobs

"""Facts as text: a heading for each survey, and in it a paragraph for each subject."""

import re
from itertools import groupby

_WIDTH = 100


def write(facts_by_survey):
    lines = []
    for survey, facts in facts_by_survey.items():
        lines += ["", f"# {survey}"]
        # That something is a number says that it is there, too.
        implied = {(subject, fact.split(" is ")[0]) for subject, fact in facts if " is " in fact}
        for subject, group in groupby(sorted(facts - implied), key=lambda pair: pair[0]):
            lines.append(f"{subject} ::")
            for _, fact in group:
                if len(lines[-1]) + len(fact) + 2 > _WIDTH:
                    lines.append("   ")
                lines[-1] += f" {fact};"
    return "\n".join(lines[1:]) + "\n"


def read(text):
    facts_by_survey = {}
    for line in filter(None, re.sub(r"\n +", " ", text).splitlines()):
        if line.startswith("# "):
            facts = facts_by_survey[line[2:]] = set()
        else:
            subject, listed = line.split(" ::")
            facts |= {(subject, fact.strip()) for fact in listed.split(";")[:-1]}
    return facts_by_survey

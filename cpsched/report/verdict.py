"""A verdict as text for people, and as JSON for programs."""

import json
from dataclasses import asdict, fields

from cpsched.report.terminal import STATUS_STYLE, say, section
from scheduling.verdict import Verdict


def show_verdict(verdict: Verdict) -> None:
    say(f"{verdict.status.capitalize()}. {verdict.summary}", STATUS_STYLE[verdict.status])
    if verdict.cost is not None:
        say(f"Cost {verdict.cost:.2f}")
    section("Broken as given", (finding.message for finding in verdict.violations))


def print_json(verdict: Verdict) -> None:
    data = {field.name: getattr(verdict, field.name) for field in fields(verdict) if field.repr}
    data["violations"] = [asdict(finding) for finding in verdict.violations]
    data["conflict"] = [asdict(finding) for finding in verdict.conflict]
    data["repairs"] = [{"message": repair.message} for repair in verdict.repairs]
    print(json.dumps(data, indent=2))
